"""The dialog for pages, filled in as the frontend would."""


async def open_form(hass, entry, step=None, subentry_id=None):
    context = {"source": "user"}
    if subentry_id:
        context = {"source": "reconfigure", "subentry_id": subentry_id}
    flows = hass.config_entries.subentries
    flow = await flows.async_init((entry.entry_id, "page"), context=context)
    if flow["type"] == "menu":
        flow = await flows.async_configure(flow["flow_id"], {"next_step_id": step})
    return flow


async def answer(hass, form, **answers):
    """Submit a form. Answers to fields that are not in view go into the section `more`."""
    in_view = set(map(str, form["data_schema"].schema))
    given = {key: answers.pop(key) for key in in_view & answers.keys()}
    given |= {"more": answers} if "more" in in_view else answers
    flow = await hass.config_entries.subentries.async_configure(form["flow_id"], given)
    await hass.async_block_till_done()
    return flow


async def submit(hass, entry, step, subentry_id=None, **answers):
    return await answer(hass, await open_form(hass, entry, step, subentry_id), **answers)


async def add_page(hass, entry, step, **answers):
    """Add a page of any kind. This accepts our guesses, and submits again after a warning."""
    flow = await submit(hass, entry, step, **answers)
    if flow.get("errors"):
        flow = await answer(hass, flow, **answers)
    while flow.get("step_id") == "details" and not flow["errors"]:
        flow = await answer(hass, flow)
    assert flow["type"] == "create_entry", flow


async def add(hass, entry, *entity_ids, **answers):
    await add_page(hass, entry, "entities", entity_ids=list(entity_ids), **answers)


def fields(form):
    """Return a form's selectors by their markers, the folded ones included."""
    in_view = dict(form["data_schema"].schema)
    more = in_view.pop("more", None)
    return in_view | (dict(more.schema.schema) if more else {})


def shown_values(form):
    """Return the values that the frontend fills a form with."""
    values = {str(key): key.default() for key in fields(form) if callable(key.default)}
    return values | {
        str(key): key.description["suggested_value"] for key in fields(form) if key.description
    }


async def change(hass, entry, subentry, **changes):
    """Open a page's form, change some of its values, and submit it."""
    form = await open_form(hass, entry, subentry_id=subentry.subentry_id)
    return await answer(hass, form, **shown_values(form) | changes)
