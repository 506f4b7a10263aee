"""The schematic of a recommended plant, with its sizes and its yearly flows."""
