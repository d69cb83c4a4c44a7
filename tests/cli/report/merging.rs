use super::*;

fn shard(index: u32, places: &[usize]) -> Value {
    let class = class();
    let roster: Vec<_> =
        class["submissions"].as_array().unwrap().iter().map(|one| &one["name"]).collect();
    let mut result = some_of_class(places);
    result["shard"] = json!({ "index": index, "count": 3, "roster": roster });
    result
}

fn three_shards() -> Desk {
    let shards = [shard(1, &[0, 3, 6]), shard(2, &[1, 4]), shard(3, &[2, 5])];
    desk_with(&[("1", &shards[0]), ("2", &shards[1]), ("3", &shards[2]), ("whole", &class())])
}

#[test]
fn shards_merge_into_what_one_run_gives_in_any_order() {
    let desk = three_shards();
    let whole = desk.stdout("report whole --format json");
    for shards in ["1 2 3", "3 1 2", "2 2 3 1", "whole 2"] {
        let merged = desk.run(&format!("report {shards} --format json"));
        assert_eq!((merged.code, merged.stderr.as_str()), (0, ""), "{shards}");
        assert_eq!(merged.stdout, whole, "{shards}");
    }
}

#[test]
fn missing_shards_are_named_and_can_be_added_later() {
    let desk = three_shards();
    assert_eq!(desk.run("report 2").exits(0).stderr, "warning: shards 1/3, 3/3 are missing\n");
    assert_eq!(
        desk.run("report 1 3 -o most.json").exits(0).stderr,
        "warning: shard 2/3 is missing\n"
    );
    assert_eq!(
        desk.json("report most.json")["pending"],
        json!(["class/heap.cpp", "class/chatty.cpp"])
    );
    assert_eq!(desk.json("report most.json 2"), class());
}

#[test]
fn an_unfinished_shard_is_named_and_its_rest_stays_pending() {
    let desk = three_shards();
    let mut unfinished = shard(2, &[1]);
    unfinished["pending"] = json!(["class/chatty.cpp"]);
    desk.write("2", unfinished.to_string());
    let warning = "warning: 2: shard 2/3 is unfinished, with 1 submission left\n";
    assert_eq!(desk.run("report 1 2 3").exits(0).stderr, warning);
    assert_eq!(desk.json("report 1 2 3")["pending"], json!(["class/chatty.cpp"]));
}

#[test]
fn results_that_do_not_belong_together_are_refused() {
    let desk = three_shards();
    for (field, value, message) in [
        ("/suite/hash", json!("other"), "the suites differ"),
        ("/limits/time_ms", json!(1000), "the limits differ (time 4s, memory 256M"),
        ("/limits/output_kib", json!(1), "the limits differ"),
        ("/submissions/0/time_multiplier", json!(3.0), "the limits differ (time ×2 against ×3"),
        ("/shard/count", json!(4), "the shard counts differ (3 against 4)"),
        ("/shard/roster/0", json!("a.c"), "the rosters differ (only one lists a.c)"),
        ("/submissions/0/score", json!(1), "they hold different results for class/slow.py"),
    ] {
        let mut odd = shard(3, &[2, 5]);
        *odd.pointer_mut(field).unwrap() = value;
        desk.write("odd", odd.to_string());
        desk.refuses("report 3 odd", &format!("cannot merge 3 and odd: {message}"));
    }
}

#[test]
fn separate_runs_merge_and_keep_the_weakest_containment() {
    let (mut first, mut second) = (some_of_class(&[4]), some_of_class(&[0, 1]));
    first["containment"]["ptrace"] = json!(false);
    second["containment"]["landlock_abi"] = json!(3);
    let mut expected = some_of_class(&[4, 0, 1]);
    expected["containment"] =
        json!({ "sandbox": true, "landlock_abi": 3, "seccomp": true, "ptrace": false });
    assert_eq!(desk_with(&[("a", &first), ("b", &second)]).json("report a b"), expected);
}
