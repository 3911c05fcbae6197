"""The OAI-PMH schema, with those of the four formats that a reply can hold."""

from functools import cache

from lxml import etree

from collab.metadata import XML_FORMATS

_FILES = {"mods": "mods/mods-3-7.xsd", "datacite": "datacite/kernel-4.7/metadata.xsd", "lom": "lom/lom.xsd"}


@cache
def oai_schema(data):
    schemas = data / "schemas"
    files = {
        "http://www.openarchives.org/OAI/2.0/": "oai/OAI-PMH.xsd",
        XML_FORMATS["oai_dc"].namespace: "oai/oai_dc.xsd",
        **{XML_FORMATS[prefix].namespace: file for prefix, file in _FILES.items()},
    }
    imports = "".join(
        f'<import namespace="{namespace}" schemaLocation="{(schemas / file).as_uri()}"/>'
        for namespace, file in files.items()
    )
    return etree.XMLSchema(
        etree.fromstring(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>')
    )
