"""What sources, estimators and the warehouse share. It knows none of them."""
