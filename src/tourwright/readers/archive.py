"""Opens zip files (workbooks, KMZ, a zipped table) within the limit on unpacked size."""

import io
import zipfile
import zlib
from dataclasses import replace

from tourwright.model.limits import LARGEST_FILE
from tourwright.readers.source import Source

MOST_MEMBERS = 10_000
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Archive:
    def __init__(self, source: Source) -> None:
        self.source = source
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        except ZIP_ERRORS as error:
            raise source.error(f"the archive is damaged or cut short: {error}") from None
        members = self._zip.infolist()
        if len(members) > MOST_MEMBERS:
            raise source.error(f"holds more than the limit of {MOST_MEMBERS:,} files")
        if sum(member.file_size for member in members) > LARGEST_FILE:
            raise source.error(f"unpacks to more than the limit of {LARGEST_FILE >> 20:,} MB")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise source.error("is packed in an unusual way; unpack it first")
        self.names = [m.filename for m in members if not m.is_dir() and not m.filename.startswith("__MACOSX")]

    def read(self, name: str) -> bytes:
        """Never more than the size that the archive declares: a member that lies fails its checksum."""
        try:
            with self._zip.open(name) as member:
                return member.read(self._zip.getinfo(name).file_size + 1)
        except ZIP_ERRORS as error:
            raise self.source.error(f"the archive is damaged or locked: {error}") from None

    def only_document(self) -> Source:
        """A KMZ's KML, or the one file in a zip."""
        documents = [name for name in self.names if name.lower().endswith(".kml")][:1] or self.names
        if len(documents) != 1:
            raise self.source.error(
                "is neither an xlsx workbook nor a zip of one file; save it as xlsx or CSV"
            )
        name = f"{self.source.name}/{documents[0]}"
        return replace(self.source, name=name, data=self.read(documents[0]), path=None)
