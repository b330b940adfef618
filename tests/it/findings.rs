//! How findings are silenced, shown and explained.

use crate::support::{Folder, analyze};

/// The findings of `source` are on the lines that end in `!`.
fn assert_marked(name: &str, source: &str) {
    let json = analyze("check --format json", name, source).json();
    assert!(json["files"][0]["errors"].is_null(), "{json}");
    let findings = json["files"][0]["findings"].as_array().unwrap().iter();
    let found: Vec<_> = findings.map(|finding| finding["span"]["line"].as_u64().unwrap()).collect();
    let marked = source.lines().zip(1..).filter(|(text, _)| text.ends_with('!'));
    assert_eq!(found, marked.map(|(_, line)| line).collect::<Vec<u64>>(), "{source}");
}

#[test]
fn a_comment_alone_silences_the_next_line() {
    assert_marked(
        "a.ms",
        "// semflow: allow(dead-store)
         // semflow: allow(unreachable-code)
         a = 1;
         b = 1; // !
         c = 1; // semflow: allow(all)
         d = 1; // !
         if (input() == 1) { print(1);
         } // semflow: allow(dead-store)
         e = 1; // !",
    );
    assert_marked(
        "a.tig",
        "let\n/* semflow: allow(dead-store) */ var a := 1\nvar b := 1 /* !\n*/ in end",
    );
}

#[test]
fn a_comment_silences_a_whole_file() {
    assert_marked("a.ms", "a = 1;\nreturn 0; // semflow: allow-file(dead-store)\nprint(1); // !");
    assert_marked("a.ms", "a = \"semflow: allow-file(dead-store)\"; // !");
}

#[cfg(feature = "lua")]
#[test]
fn luachecks_comments_pick_by_code_and_name() {
    assert_marked(
        "a.lua",
        "local a = 1 -- luacheck: ignore
         local b = 1 -- luacheck: ignore 212 !
         local c = 1 -- luacheck: ignore 113 21 (kept, for now)
         local d = 1 -- luacheck: ignore other !
         local e = 1 -- luacheck: globals x, ignore e
         local f_ = 1 --luacheck: ignore 2.1/.*_
         local long = 1 --[[ luacheck: ignore ]] -- !
         local g = 1 -- luacheck: ignore 511/g !
         local h = 1 -- luacheck: no unused
         local i = 1 -- see luacheck: ignore !
         local j = '-- luacheck: ignore' -- !
         local k = 1 -- luacheck: ignore 211 !
         k = 2 print(k)
         local never_read -- luacheck: ignore 231
         never_read = 1
         local never_set -- luacheck: ignore 221
         print(never_set)
         print([[
         -- luacheck: ignore
         -- semflow: allow-file(all)
         ]])
         local l = 1 -- !
         do return end
         print(1) -- luacheck: ignore 511",
    );
}

#[cfg(feature = "lua")]
#[test]
fn luachecks_comments_last_to_a_pop_or_the_end_of_the_function() {
    assert_marked(
        "a.lua",
        "local a = 1 -- !
         -- luacheck: push ignore b c
         local b = 1
         -- luacheck: push
         -- luacheck: ignore d, enable c
         local c = 1 -- !
         local d = 1
         -- luacheck: pop
         local c = 1
         local d = 1 -- !
         function f()
           -- luacheck: pop
           -- luacheck: push ignore
           local e = 1
         end
         local b = 1
         local e = 1 -- !
         -- luacheck: pop
         local b = 1 -- !
         -- luacheck: ignore 211
         function g() local z = 1 end",
    );
}

#[test]
fn text_reports_a_variable_once_for_each_rule() {
    let source = format!("{}y = 1;\nf = fun() {{ x = 1; }};\nf();", "x = 1;\n".repeat(6));
    insta::assert_snapshot!(analyze("check", "a.ms", &source).stdout);
    assert_eq!(analyze("check --format concise", "a.ms", &source).stdout.lines().count(), 8);
}

#[test]
fn concise_gives_a_line_for_each_finding_and_error() {
    let output = Folder::with(&[("a.ms", "\n  x = 1;"), ("b.ms", "x = ;")])
        .run("check --format concise a.ms b.ms");
    assert_eq!(output.stdout, "a.ms:2:3: dead-store: the value stored in `x` is never read\n");
    assert!(output.stderr.starts_with("b.ms:1:5: error: expected"), "{output:?}");
    assert_eq!((output.status, output.stderr.lines().count()), (2, 1));
}

#[cfg(unix)]
#[test]
fn annotations_escape_what_users_write() {
    let folder =
        Folder::with(&[("a,b:%\n::c.ms", "x = 1;\nx = 2; print(x);"), ("d.ms", "x \"%0A\"")]);
    insta::assert_snapshot!(folder.run("check --format github .").stdout);
    assert_eq!(folder.run("check --format concise .").stdout.lines().count(), 1);
}

#[cfg(feature = "python")]
#[test]
fn maybe_nil_shows_its_path_across_files() {
    let folder = Folder::with(&[
        ("store.py", "def find(key):\n    if key > 9:\n        return None\n    return [key]\n"),
        (
            "main.py",
            "import store\nrow = store.find(int(input()))\nif input():\n    row = []\nrow[0]\n",
        ),
    ]);
    assert_eq!(folder.run("check .").status, 0);
    let report = folder.run("check --rule maybe-nil --format json main.py store.py").json();
    let labels = report["files"][0]["findings"][0]["labels"].as_array().unwrap().iter();
    let steps = labels
        .map(|label| format!("{} {} {}", label["path"], label["span"]["line"], label["message"]));
    let path = [
        r#""store.py" 3 "1. `find` can give None here""#,
        r#"null 2 "2. so this can give None""#,
        r#"null 3 "3. this is false""#,
        r#"null 5 "4. this fails on None""#,
    ];
    assert_eq!(
        (Vec::from_iter(steps), &report["world"]),
        (path.map(String::from).into(), &"closed".into())
    );
}

#[test]
fn maybe_nil_says_where_it_gives_up() {
    let each = |line: fn(usize) -> String| (0..900).map(line).collect::<String>();
    let source = each(|n| format!("v{n} = None; if (input() == 1) {{ v{n} = {{}}; }}\n"))
        + &each(|n| format!("print(v{n}.k);\n"));
    let output = analyze("check --rule maybe-nil --format concise", "a.ms", source);
    assert!((1..900).contains(&output.stdout.lines().count()), "{output:?}");
    assert!(output.stderr.contains("`<main>` is too large for `maybe-nil`"), "{}", output.stderr);
}

fn explain(args: &str) -> crate::support::Output {
    Folder::with(&[("empty", "")]).run(&format!("explain {args}"))
}

#[test]
fn explain_suggests_a_rule() {
    let output = explain("deadstore");
    assert!(output.status == 2 && output.stderr.contains("did you mean `dead-store`?"));
}

/// The first block of code in an explanation is the example, and the others are cures.
#[test]
fn each_example_gives_its_finding_and_each_cure_none() {
    use semflow::pass::Pass;
    use semflow::passes::{Check, Parens, Taint};

    let taint = "[taint]\nsources = ['wire.receive']\nsinks = ['backend.query']\nsanitizers = ['text.escape']";
    let folder = Folder::with(&[("empty.ms", ""), ("semflow.toml", taint)]);
    for pass in [&Check as &dyn Pass, &Parens, &Taint] {
        let sarif = folder.run(&format!("{} --format sarif empty.ms", pass.name())).json();
        for (index, rule) in pass.rules().iter().enumerate() {
            let text = explain(rule.name).stdout;
            let help = &sarif["runs"][0]["tool"]["driver"]["rules"][index]["help"]["markdown"];
            assert_eq!(text, format!("## {}\n\n{}\n", rule.name, help.as_str().unwrap()));
            assert!(["```", "**Reason.**", "**Cure.**"].iter().all(|word| text.contains(word)));
            for (number, block) in text.split("```").skip(1).step_by(2).enumerate() {
                let (language, code) = block.split_once('\n').unwrap();
                if (language == "lua" && !cfg!(feature = "lua"))
                    || (language == "python" && !cfg!(feature = "python"))
                {
                    continue;
                }
                let args = format!("{} --lang {language} --rule all --format json -", pass.name());
                let output = folder.run_with_input(&args, code);
                let json = output.json();
                let findings = json["files"][0]["findings"].as_array().unwrap();
                assert_eq!(output.status, i32::from(number == 0), "{code}{output:?}");
                assert!(
                    findings.iter().all(|finding| finding["rule"] == rule.name),
                    "{code}{json}"
                );
            }
        }
    }
}

#[test]
fn the_page_of_rules_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/rules.md");
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let introduction = page.split("\n## ").next().unwrap();
    let current = format!("{introduction}\n{}", explain("all").stdout);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, current).unwrap();
    } else {
        assert!(page == current, "run `UPDATE_DOCS=1 cargo test --test it page_of_rules`");
    }
}
