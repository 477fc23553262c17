"""A company's figures from the SEC's company facts. `company.read_filings` is the way in."""
