"""Regions, sectors and the model-labelled mapping from industry to sector.

Region and sector names are stored in links, so they never change.
"""

import re
from difflib import get_close_matches
from functools import lru_cache

SOURCE = "Industry averages by Aswath Damodaran, NYU Stern (pages.stern.nyu.edu/~adamodar)"

REGIONS: tuple[str, ...] = ("US", "Global", "Europe", "Japan", "Emerging", "China", "India", "Aus/NZ/Canada")

UNCLASSIFIED = "Other"

_INDUSTRIES_BY_SECTOR = {
    "Communication": (
        "Advertising",
        "Broadcasting",
        "Cable TV",
        "Entertainment",
        "Publishing & Newspapers",
        "Software (Entertainment)",
        "Telecom (Wireless)",
        "Telecom. Services",
    ),
    "Consumer Discretionary": (
        "Apparel",
        "Auto & Truck",
        "Auto Parts",
        "Education",
        "Electronics (Consumer & Office)",
        "Furn/Home Furnishings",
        "Homebuilding",
        "Hotel/Gaming",
        "Recreation",
        "Restaurant/Dining",
        "Retail (Automotive)",
        "Retail (Building Supply)",
        "Retail (General)",
        "Retail (Special Lines)",
        "Rubber & Tires",
        "Shoe",
    ),
    "Consumer Staples": (
        "Beverage (Alcoholic)",
        "Beverage (Soft)",
        "Farming/Agriculture",
        "Food Processing",
        "Food Wholesalers",
        "Household Products",
        "Retail (Grocery and Food)",
        "Tobacco",
    ),
    "Energy": (
        "Coal & Related Energy",
        "Oil/Gas (Integrated)",
        "Oil/Gas (Production and Exploration)",
        "Oil/Gas Distribution",
        "Oilfield Svcs/Equip.",
    ),
    "Financials": (
        "Bank (Money Center)",
        "Banks (Regional)",
        "Brokerage & Investment Banking",
        "Financial Svcs. (Non-bank & Insurance)",
        "Insurance (General)",
        "Insurance (Life)",
        "Insurance (Prop/Cas.)",
        "Investments & Asset Management",
        "Reinsurance",
    ),
    "Health Care": (
        "Drugs (Biotechnology)",
        "Drugs (Pharmaceutical)",
        "Healthcare Information and Technology",
        "Healthcare Products",
        "Healthcare Support Services",
        "Hospitals/Healthcare Facilities",
    ),
    "Industrials": (
        "Aerospace/Defense",
        "Air Transport",
        "Building Materials",
        "Business & Consumer Services",
        "Construction Supplies",
        "Diversified",
        "Electrical Equipment",
        "Engineering/Construction",
        "Environmental & Waste Services",
        "Information Services",
        "Machinery",
        "Office Equipment & Services",
        "Retail (Distributors)",
        "Shipbuilding & Marine",
        "Transportation",
        "Transportation (Railroads)",
        "Trucking",
    ),
    "Materials": (
        "Chemical (Basic)",
        "Chemical (Diversified)",
        "Chemical (Specialty)",
        "Metals & Mining",
        "Packaging & Container",
        "Paper/Forest Products",
        "Precious Metals",
        "Steel",
    ),
    "Real Estate": (
        "R.E.I.T.",
        "Real Estate (Development)",
        "Real Estate (General/Diversified)",
        "Real Estate (Operations & Services)",
        "Retail (REITs)",
    ),
    "Technology": (
        "Computer Services",
        "Computers/Peripherals",
        "Electronics (General)",
        "Semiconductor",
        "Semiconductor Equip",
        "Software (Internet)",
        "Software (System & Application)",
        "Telecom. Equipment",
    ),
    "Utilities": ("Green & Renewable Energy", "Power", "Utility (General)", "Utility (Water)"),
}

SECTORS: tuple[str, ...] = tuple(_INDUSTRIES_BY_SECTOR)

# A slip of a letter or two passes; a different word ("Retail (Online)") does not.
_LEAST_LIKENESS = 0.92


def plain(text: str) -> str:
    """Only the letters and digits, in lower case, with "&" read as "and"."""
    return re.sub(r"[\W_]", "", text.lower().replace("&", "and"))


_SECTOR_BY_INDUSTRY = {name: sector for sector, names in _INDUSTRIES_BY_SECTOR.items() for name in names}
_INDUSTRY_BY_KEY = {plain(name): name for name in _SECTOR_BY_INDUSTRY}


@lru_cache(maxsize=1024)
def standard_name(industry: str) -> str:
    """The mapping's spelling of an industry. An unknown name is returned as it is.

    >>> standard_name("Heathcare products")
    'Healthcare Products'
    """
    alike = get_close_matches(plain(industry), _INDUSTRY_BY_KEY, n=1, cutoff=_LEAST_LIKENESS)
    return _INDUSTRY_BY_KEY[alike[0]] if alike else industry


def sector_of(industry: str) -> str:
    """The sector of an industry, whatever its punctuation or small misspellings.

    >>> sector_of("Rubber& Tires"), sector_of("Space Tourism")
    ('Consumer Discretionary', 'Other')
    """
    return _SECTOR_BY_INDUSTRY.get(standard_name(industry), UNCLASSIFIED)
