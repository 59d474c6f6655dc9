"""Tables of stops, costs and roads, from text and from workbooks."""
