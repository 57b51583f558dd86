from playwright.sync_api import expect


def save(screen, state):
    screen.click("Save")
    expect(screen.page.locator("#saved-state")).to_have_text(state)


def row(screen, name):
    return screen.page.locator(".library-row", has=screen.page.get_by_role("button", name=name, exact=True))


def link_to(screen, name):
    screen.click("Library")
    row(screen, name).get_by_text("Link").click()
    expect(screen.page.locator("#library-message")).to_contain_text("Copied")
    screen.click("Close")
    return screen.page.evaluate("navigator.clipboard.readText()")


def test_two_people_never_overwrite_each_other_silently(screen, open_screen):
    screen.field("name").fill("Shared <b>plan</b>")
    save(screen, "Saved, v1")
    other = open_screen(link_to(screen, "Shared <b>plan</b>"))
    expect(other.field("name")).to_have_value("Shared <b>plan</b>")
    other.field("operation.duration").fill("3")
    save(other, "Saved, v2")
    screen.field("operation.duration").fill("4")
    screen.click("Save")
    expect(screen.page.locator("#conflict")).to_contain_text("was saved elsewhere just now, as version 2")
    screen.click("Save over it")
    expect(screen.page.locator("#saved-state")).to_have_text("Saved, v3")
    other.field("operation.duration").fill("5")
    other.click("Save")
    other.click("Save as a copy")
    expect(other.field("name")).to_have_value("Shared <b>plan</b> (copy)")
    expect(other.page.locator("#saved-state")).to_have_text("Saved, v1")
    screen.click("Library")
    expect(row(screen, "Shared <b>plan</b> (copy)")).to_be_visible()  # it pushes the other rows down
    row(screen, "Shared <b>plan</b>").get_by_text("History").click()
    screen.click("Open version 2")
    expect(screen.field("operation.duration")).to_have_value("3")
    expect(screen.page.locator("#saved-state")).to_have_text("Edited")
    screen.open_preset("tailings-steady")
    expect(screen.page.locator("#saved-state")).to_be_empty()
    screen.click("Undo")
    save(screen, "Saved, v4")


def test_rename_duplicate_search_and_undo_a_delete(screen):
    screen.field("name").fill("Monday")
    screen.page.get_by_role("button", name="Save", exact=True).dblclick()
    screen.click("Library")
    screen.page.once("dialog", lambda prompt: prompt.accept("Tuesday"))
    row(screen, "Monday").get_by_text("Rename").click()
    expect(screen.field("name")).to_have_value("Tuesday")
    row(screen, "Tuesday").get_by_text("Duplicate").click()
    screen.page.locator("#library-search").fill("tuesday")
    names = screen.page.locator(".library-name")
    expect(names).to_have_text(["Tuesday (copy)", "Tuesday"])
    row(screen, "Tuesday").get_by_text("Delete").click()
    expect(names).to_have_text(["Tuesday (copy)"])
    screen.click("Undo the delete")
    expect(names).to_have_count(2)
    screen.click("Close")
    expect(screen.page.locator("#saved-state")).to_have_text("Saved, v2")


def test_saved_work_survives_a_killed_server(open_screen, own_server, tmp_path):
    with own_server(tmp_path, "--workers", "1", "--url-prefix", "plant", is_killed=True) as url:
        screen = open_screen(f"{url}/plant/").solved()
        screen.field("name").fill("Kept")
        save(screen, "Saved, v1")
        link = link_to(screen, "Kept")
        screen.field("operation.duration").fill("7")
        save(screen, "Saved, v2")
    with own_server(tmp_path, "--workers", "1", "--url-prefix", "plant", port=int(url.rpartition(":")[2])):
        later = open_screen(link)
        expect(later.page.locator("#saved-state")).to_have_text("Saved, v2")
        expect(later.field("operation.duration")).to_have_value("7")
        expect(later.verdict).to_contain_text("After 168 h")
