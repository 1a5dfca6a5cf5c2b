"""Seeded random jobs, judged from their exported files by code that shares nothing with the product."""
