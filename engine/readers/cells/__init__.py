"""One vocabulary each for text, numbers, dates, periods, headers and ranges, shared by all readers."""
