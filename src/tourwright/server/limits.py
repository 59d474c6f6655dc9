"""The most that one request may ask for."""

LARGEST_BODY = 8_000_000  # Bytes.
LARGEST_UNPACKED = 64_000_000  # Bytes of an uploaded archive.
MOST_LISTED_STOPS = 20_000  # In a request's JSON.
MOST_FILE_STOPS = 100_000
MOST_FILE_CELLS = 1_500_000
MOST_MATRIX_STOPS = 1000  # Also for stops on the roads, whose costs are a matrix.
MOST_FRONT_STOPS = 500  # Each point of a front lists its stops.
MOST_DAY_STOPS = 60
MOST_TRAFFIC_ROWS = 50_000
MOST_CLICKS = 1000  # Traffic rows that name their road by coordinates.
MOST_FIXES = 1000
LONGEST_TEXT = 200
LONGEST_NOTE = 2000  # Also of a cell in a stop's details.
MOST_DETAILS = 100  # Columns.
LARGEST_PAPERS = 1_000_000  # Characters of one trip's addresses, notes and details.
MOST_PLANS = 500
LONGEST_SEARCH = 600.0  # Seconds.
LONGEST_EXPIRY = 366 * 86_400.0
MOST_JOBS = 16  # Queued or running.
RUNNING_JOBS = 2
KEPT_JOBS = 100
MOST_STREAMS = 4000
MOST_DRAWN_STREETS = 25_000
