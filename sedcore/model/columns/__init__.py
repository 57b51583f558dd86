"""What a column of a table can stand for. This is plain data, which both the reader and the replay go by."""
