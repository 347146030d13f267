"""The tables of sites, orders, vehicles, traffic and status, from cells up."""
