"""Where 1.0.0 had its replications. Each is now in the folder of its method."""
