"""Operations that a laboratory's own procedure may have beside the usual ones."""
