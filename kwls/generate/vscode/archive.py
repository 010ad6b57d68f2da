"""The .vsix format: a zip file with two indexes in XML."""

import json
import mimetypes
from collections.abc import Mapping
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_ASSETS = {
    "package.json": "Microsoft.VisualStudio.Code.Manifest",
    "README.md": "Microsoft.VisualStudio.Services.Content.Details",
}


def as_json(value: object) -> bytes:
    return (json.dumps(value, indent=2) + "\n").encode()


def vsix(manifest: Mapping[str, Any], files: Mapping[str, bytes]) -> bytes:
    """`files` are by their paths in the extension. The same input gives the same bytes."""
    files = {**files, "package.json": as_json(manifest)}
    entries = {f"extension/{name}": content for name, content in sorted(files.items())}
    entries["extension.vsixmanifest"] = _xml(_package(manifest, files))
    entries["[Content_Types].xml"] = _xml(_content_types(entries))
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in entries.items():
            entry = ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, content, ZIP_DEFLATED)
    return buffer.getvalue()


def _xml(root: Element) -> bytes:
    return b'<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode").encode()


def _package(manifest: Mapping[str, Any], files: Mapping[str, bytes]) -> Element:
    root = Element(
        "PackageManifest", Version="2.0.0", xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011"
    )
    metadata = SubElement(root, "Metadata")
    identity = {"Id": manifest["name"], "Version": manifest["version"], "Publisher": manifest["publisher"]}
    SubElement(metadata, "Identity", identity, Language="en-US")
    SubElement(metadata, "DisplayName").text = manifest["displayName"]
    SubElement(metadata, "Description").text = manifest["description"]
    SubElement(metadata, "Categories").text = ",".join(manifest["categories"])
    engine = {"Id": "Microsoft.VisualStudio.Code.Engine", "Value": manifest["engines"]["vscode"]}
    SubElement(SubElement(metadata, "Properties"), "Property", engine)
    SubElement(SubElement(root, "Installation"), "InstallationTarget", Id="Microsoft.VisualStudio.Code")
    SubElement(root, "Dependencies")
    assets = SubElement(root, "Assets")
    for name, kind in _ASSETS.items():
        if name in files:
            SubElement(assets, "Asset", Type=kind, Path=f"extension/{name}", Addressable="true")
    return root


def _content_types(entries: Mapping[str, bytes]) -> Element:
    root = Element("Types", xmlns="http://schemas.openxmlformats.org/package/2006/content-types")
    # A table of its own ignores what this machine has registered.
    known = mimetypes.MimeTypes().types_map[True] | {".vsixmanifest": "text/xml"}
    for suffix in sorted({PurePosixPath(name).suffix for name in entries} - {""}):
        kind = known.get(suffix, "application/octet-stream")
        SubElement(root, "Default", Extension=suffix, ContentType=kind)
    return root
