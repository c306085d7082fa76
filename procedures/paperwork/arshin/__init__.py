"""The file for ФГИС «Аршин»."""
