"""A simulation as one HTML page."""

import base64
import html

from tourwright.trips.outcomes import Simulation
from tourwright.writers.pages.frame import page
from tourwright.writers.pictures.figures import render_result
from tourwright.writers.route_summaries import policy_rows

STYLE = """
body { max-width: 900px; margin: auto; padding: 16px; }
img { width: 100%; }
td, th { padding: 4px 12px 4px 0; text-align: left; vertical-align: top; }
td:not(:last-child) { white-space: nowrap; }
"""


def format_simulation_page(simulation: Simulation) -> str:
    orders = (" → ".join(run.order) for run in simulation.policies.values())
    rows = [
        "".join(f"<td>{html.escape(cell)}</td>" for cell in (*cells, order))
        for cells, order in zip(policy_rows(simulation), orders, strict=True)
    ]
    header = "".join(f"<th>{title}</th>" for title in ("Policy", "Duration", "Behind", "Distance", "Order"))
    picture = base64.b64encode(render_result(simulation, "png")).decode()
    body = (
        f'<img alt="Stops reached over time" src="data:image/png;base64,{picture}">'
        f"<table>{''.join(f'<tr>{row}</tr>' for row in (header, *rows))}</table>"
    )
    return page("One trip under each policy", body, styles=[STYLE])
