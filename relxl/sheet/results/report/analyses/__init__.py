"""The analyses that a report can make. `registry` lists them."""
