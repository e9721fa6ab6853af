"""Keeping an installation healthy: the doctor, keys and backups."""
