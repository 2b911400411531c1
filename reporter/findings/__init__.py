"""Turns figures into coded judgements. Their wording is in the templates."""
