"""The tables of sites and of vehicles, from cells up."""
