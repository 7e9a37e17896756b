"""Turn results into tables, pages and the formats of other systems."""
