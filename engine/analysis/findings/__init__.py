"""What a senior reviewer would challenge. A finding never blocks a result."""
