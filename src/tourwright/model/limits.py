"""The largest inputs accepted. Readers check them before they allocate."""

MOST_STOPS = 20_000_000
MOST_MATRIX_STOPS = 20_000
LARGEST_NUMBER = 1e150  # Squares and sums of anything smaller stay finite.
MOST_THREADS = 1024
LONGEST_SECONDS = 1e6  # For one road or one stop. Sums of milliseconds must fit the hierarchy's 31 bits.
LONGEST_SNAP = 100_000.0  # Metres.
LARGEST_FILE = 1 << 30  # Bytes, before and after unpacking.
MOST_COLUMNS = MOST_MATRIX_STOPS + 1  # A matrix and its labels.
MOST_CELLS = 500_000_000  # Of a text table, once its rows are padded to one width.
MOST_DOCUMENT_CELLS = 30_000_000  # Of a worksheet, or of the table made from JSON or XML.
LARGEST_DOCUMENT = 1 << 28  # Bytes of JSON or XML, which take many times that as objects.
DEEPEST_NESTING = 100
