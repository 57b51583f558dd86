"""What the server keeps: the database, its libraries, the audit log and backups."""
