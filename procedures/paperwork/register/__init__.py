"""The register of closed verifications: their terms, their state at ФГИС «Аршин», and their history."""
