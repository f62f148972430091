"""Campaigns: job files, the planner, the scheduler and the ledger."""
