"""The screens around a verification: the bench, the lab, the register and the exports."""
