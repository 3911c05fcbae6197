"""An ontology of records to and from XML, RDF and OWL, and out as SKOS or a DSpace vocabulary.

Start at `ontology_files`, which picks a reader or a writer for a whole file.

- Reading: `xml_reader`; or `rdf_reader`, once `rdf_spool` has put the statements on disk. A file as Collab
  writes it is cut into `slices`, which `plain_xml` and `plain_rdf_xml` read on every core.
- Writing: `one_pass` feeds `xml_writer`, `rdf_writer` (RDF and OWL), `skos_writer` and `dspace_vocabulary`.
  RDF is built as the tuples of `statements`, which `rdf_serialisers` turns into text.
- Names: `terms` has the namespaces, `iris` the IRIs of clusters and records, and `owl_model` the classes and
  properties. `reference/` has the DTD and the other files that define the format.
- Subjects: `concepts` has a cluster's IRI, names and notes, `scheme_terms` what is said of the whole tree,
  and `kept_statements` what Collab has no field for. `xml_marks` carries two settings that the DTD lacks.
- Records: `record_view` has the eight fields of the XML, and `record_terms` the others, for RDF.
  Readers and writers hold the two as a `plain_record`.
- Checks that the readers share: `levels` and `datestamps`.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.translate.iris import DEFAULT_BASE
    from collab.translate.ontology_files import (
        is_ontology,
        read_ontology,
        summarise,
        translate_file,
        write_ontologies,
        write_ontology,
    )
    from collab.translate.rdf_serialisers import MEDIA_TYPES
    from collab.translate.reference import reference_files
    from collab.translate.xml_writer import xml_text
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "DEFAULT_BASE",
    "MEDIA_TYPES",
    "is_ontology",
    "read_ontology",
    "reference_files",
    "summarise",
    "translate_file",
    "write_ontologies",
    "write_ontology",
    "xml_text",
]
