"""The Prefect flows: order and policy, and nothing else."""
