//! The HTML report as Chromium lays it out.

use super::*;

/// Opens the report in a frame as wide as a phone, and returns what `script` makes of `page`, its
/// document. `None` if there is no Chromium.
fn inspect(result: &Value, fragment: &str, script: &str) -> Option<Value> {
    let desk = desk_with(&[("r.json", result)]);
    let works = |name: &&str| {
        desk.program(name).arg("--version").output().is_ok_and(|it| it.status.success())
    };
    let Some(browser) = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(works)
    else {
        skip("chromium");
        return None;
    };
    desk.stdout("report r.json -o report.html");
    desk.write(
        "probe.html",
        format!(
            r#"<!DOCTYPE html><meta charset="utf-8">
            <iframe src="report.html{fragment}" width="360" height="640"></iframe>
            <script>onload = () => {{
                const page = frames[0].document;
                const all = selector => [...page.querySelectorAll(selector)];
                const texts = selector => all(selector).map(node => node.textContent);
                const shown = selector => all(selector).filter(node => node.offsetHeight > 0);
                const json = JSON.stringify({script});
                document.body.textContent = json.replace(/[<>&]/g, c => "\\u00" + c.charCodeAt().toString(16));
            }}</script>"#
        ),
    );
    let mut command = desk.program(browser);
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    command.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    command.args(["--allow-file-access-from-files", "--hide-scrollbars", "--dump-dom"]);
    command.arg(format!("--user-data-dir={}", desk.path("profile").display()));
    // Chromium refuses to start as root with its sandbox on.
    command.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    let output = command.arg(desk.path("probe.html")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let dom = String::from_utf8_lossy(&output.stdout);
    let body = dom.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>"));
    let found = body.and_then(|(json, _)| serde_json::from_str(json).ok());
    Some(found.unwrap_or_else(|| panic!("{output:?}")))
}

#[test]
fn the_page_shows_ranking_grid_plots_and_picture_on_a_phone() {
    let script = r##"{
        ranks: texts("td.rank").join(" "),
        linksLeadToTheirNames: all("#ranking a").map(a => page.querySelector(a.hash + " h2").textContent == a.textContent),
        sections: shown(".submission").length,
        grid: texts("#s4 .grid i").join(""),
        limits: texts("#s2 .limit"),
        barsReachTheLimit: all("#s2 .plot").map(plot =>
            plot.querySelector(".failed").getBBox().y <= plot.querySelector(".ceiling").getBBox().y),
        picture: all("#s4 .picture svg").map(svg => [svg.ariaLabel, svg.querySelector("use").getBBox().width > 300]),
        pointsInRegion: all("#f1 circle").map(point => {
            const inside = page.querySelector("#f1 .region").isPointInFill({ x: point.cx.baseVal.value, y: point.cy.baseVal.value });
            return [inside, point.classList.contains("inside")].map(Number).join("");
        }).join(" "),
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    }"##;
    let Some(found) = inspect(&class(), "", script) else { return };
    let expected = json!({
        "ranks": "1 2 2 4 5 5 5",
        "linksLeadToTheirNames": vec![true; 7],
        "sections": 7,
        "grid": "✓✓W·R·",
        "limits": ["limit 8 s", "limit 256 MiB"],
        "barsReachTheLimit": [true, false],
        "picture": [["6 toys by weight and size, 3 in the deciding corner", true]],
        "pointsInRegion": "00 00 00 11 11",
        "overflow": 0,
    });
    assert_eq!(found, expected);
}

#[test]
fn hostile_text_stays_text_in_the_page() {
    let script = r##"{
        active: all("script, img, iframe, object, [src], [href]:not([href^='#'], [href^='data:'])").length,
        name: texts("#ranking a")[0],
        tooltip: all("#s1 .grid i")[0].title,
        compilerSays: texts("#s5 pre")[0].split("\n")[0],
        axis: texts("#f0 .caption")[0],
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    }"##;
    let Some(found) = inspect(&hostile_class(), "", script) else { return };
    let expected = json!({
        "active": 0,
        "name": format!("{HOSTILE_SHOWN}class/heap.cpp"),
        "tooltip": format!("{HOSTILE_SHOWN}pair-tie: AC, 0.9 ms, 1.4 MiB"),
        "compilerSays": format!("{HOSTILE_SHOWN}typo.cpp: In function 'int main()':"),
        "axis": format!("{HOSTILE_SHOWN}weight"),
        "overflow": 0,
    });
    assert_eq!(found, expected);
}

#[test]
fn a_large_class_shows_its_whole_ranking_and_the_chosen_submission() {
    let script = r##"[shown("#ranking a").length, shown(".submission").map(node => node.id)]"##;
    let Some(found) = inspect(&some_of_class(&[0; 200]), "#s150", script) else { return };
    assert_eq!(found, json!([200, ["s150"]]));
}
