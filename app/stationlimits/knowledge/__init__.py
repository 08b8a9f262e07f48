"""The ontology, layouts as RDF, shapes and rule packs. Internal."""
