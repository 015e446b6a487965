"""PDAs with n columns, lifted so that they serve any n of K users."""
