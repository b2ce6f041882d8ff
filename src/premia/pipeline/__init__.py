"""The work behind the tasks, and behind rollback, prune and verify. None of it needs Prefect."""
