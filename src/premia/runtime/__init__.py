"""What a refresh runs in: its request, servers and child processes, the schedule and alerts."""
