"""Charts. Each is built once with Altair, without data; an edit only sends new rows."""
