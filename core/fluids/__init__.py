"""The properties of fluids by name, from CoolProp or from the values that a law has stored."""
