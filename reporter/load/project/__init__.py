"""Step 4: the settings, with all that they name, to one bank's inputs or a sector's."""
