"""Watch a page of the course in the browser."""

import re


def requests_elsewhere(page, own):
    """Return a list that gathers each request to anywhere but `own`. None of them is sent."""
    seen = []

    def refuse(route):
        seen.append(route.request.url)
        route.abort()

    page.context.route(re.compile(f"^(?!{re.escape(own)}|data:|blob:)"), refuse)
    return seen


def move_a_slider(explorer):
    """Press the right arrow on an explorer's first slider, and wait for the picture to change."""
    pixels = "box => [...box.querySelectorAll('canvas')].map(c => c.toDataURL()).join()"
    page = explorer.page
    slider = explorer.get_by_role("slider").first
    slider.focus()
    box = explorer.element_handle()
    page.wait_for_function(f"box => ({pixels})(box).length > 20000", arg=box)
    before = explorer.evaluate(pixels)
    slider.press("ArrowRight")
    page.wait_for_function(f"([box, before]) => ({pixels})(box) !== before", arg=[box, before])
