//! The output formats. `tests/browser/run` holds them against the programs that read them.

use std::path::Path;

use roxmltree::{Document, Node};
use serde_json::{Value, json};

use crate::support::{Folder, analyze};

const SEARCH: &str = include_str!("../../docs/images/search.ms");

/// The text of every element of `class` within `parent`.
fn texts<'a>(parent: Node<'a, '_>, class: &str) -> Vec<&'a str> {
    of_class(parent, class).filter_map(|node| node.text()).collect()
}

fn of_class<'a, 'i>(parent: Node<'a, 'i>, class: &str) -> impl Iterator<Item = Node<'a, 'i>> {
    let classes = |node: &Node<'a, 'i>| node.attribute("class").unwrap_or_default().split(' ');
    parent.descendants().filter(move |node| classes(node).any(|name| name == class))
}

/// The left, top, right and bottom of a node's box.
fn bounds(node: Node) -> [i32; 4] {
    let corner = node.attribute("transform").unwrap().trim_start_matches("translate(");
    let (x, y) = corner.trim_end_matches(')').split_once(' ').unwrap();
    let size = |name| node.first_element_child().unwrap().attribute(name).unwrap();
    let [x, y, width, height] = [x, y, size("width"), size("height")].map(|n| n.parse().unwrap());
    [x, y, x + width, y + height]
}

/// The data of each file in a page.
fn page_data(page: &str) -> Vec<Value> {
    let scripts = page.split("<script type=\"application/json\">").skip(1);
    scripts.map(|rest| rest.split_once("</script>").unwrap().0.parse().unwrap()).collect()
}

#[test]
fn dot_labels_branches() {
    let output = analyze("cfg --format dot", "a.imp", "if x then skip else skip");
    for label in ["[label=\"true\"", "[label=\"false\"", "ENTRY", "EXIT"] {
        assert!(output.stdout.contains(label), "{output:?}");
    }
}

#[test]
fn mermaid_draws_code_states_and_the_kinds_of_edges() {
    let output = analyze("constprop --graph stmt --format mermaid", "a.ms", SEARCH);
    assert!(output.stdout.starts_with("flowchart TD\n"), "{output:?}");
    for text in ["{step = 2}<br>while (i #60; limit) …", "-->|\"true\"|", "-.->|\"return\"|"] {
        assert!(output.stdout.contains(text), "{text}: {output:?}");
    }
}

#[test]
fn the_pictures_in_the_docs_are_up_to_date() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/images");
    let pictures = [("--graph stmt", "search", "ms"), ("--outline", "fetch", "py")];
    for (graph, name, extension) in &pictures[..1 + usize::from(cfg!(feature = "python"))] {
        let read = |extension| {
            std::fs::read_to_string(folder.join(format!("{name}.{extension}"))).unwrap()
        };
        let command = format!("constprop {graph} --format svg --function {name}");
        assert!(
            analyze(&command, &format!("{name}.{extension}"), read(*extension)).stdout
                == read("svg"),
            "in docs/images, run `cargo run -- {command} {name}.{extension} > {name}.svg`"
        );
    }
}

#[test]
fn a_block_shows_its_statements_and_a_long_one_is_cut_short() {
    let source = format!("a = 1;\nwhile (a) {{\n  b = 2;\n  c = 3;\n}}\n{}", "d = 4;\n".repeat(50));
    let svg = analyze("cfg --graph block --format svg", "a.ms", source).stdout;
    let svg = Document::parse(&svg).unwrap();
    let blocks: Vec<_> = of_class(svg.root(), "node").map(|node| texts(node, "code")).collect();
    assert_eq!(blocks[..3], [&["a = 1;"][..], &["while (a) …"], &["b = 2;", "c = 3;"]]);
    assert_eq!(blocks[3][10..], ["d = 4;", "… 39 more"]);
}

#[test]
fn without_statements_a_block_shows_its_outermost_constructs() {
    let source = "let\n  var a := 1 + 2\nin\n  printi(a * 3)\nend";
    let svg = analyze("cfg --graph block --format svg", "a.tig", source).stdout;
    let svg = Document::parse(&svg).unwrap();
    assert_eq!(texts(svg.root(), "code"), ["let …", "var a := 1 + 2", "printi(a * 3)", "<main>"]);
}

#[test]
fn svg_has_every_node_apart_and_flows_downwards() {
    let tangled = "f = fun(x) {
        while (x) {}
        while (x) { while (x) {} if (x) { return 1; } }
        if (x) { return 2; } else { while (true) { if (x) { x = 1; } } }
    };";
    let breaks = "(while 1 do (for i := 0 to 9 do if i & 1 then break; break); while 1 do ())";
    for (name, source, graphs) in [
        ("a.ms", tangled, &["expr", "stmt", "block", "path"][..]),
        ("a.tig", breaks, &["expr", "block", "path"]),
        ("a.imp", "while 1 do skip", &["expr", "stmt", "block", "path"]),
        ("a.ms", "", &["expr", "block"]),
    ] {
        for graph in graphs {
            let run =
                |format| analyze(&format!("cfg --graph {graph} --format {format}"), name, source);
            let (svg, json) = (run("svg").stdout, run("json").json());
            assert_eq!(svg, run("svg").stdout, "it is the same each time");
            let svg = Document::parse(&svg).unwrap();
            let drawings: Vec<_> = of_class(svg.root(), "drawing").collect();
            let functions = json["files"][0]["functions"].as_array().unwrap();
            assert_eq!(drawings.len(), functions.len());
            drawings
                .into_iter()
                .zip(functions)
                .for_each(|(drawing, cfg)| assert_draws(drawing, cfg));
        }
    }
}

fn assert_draws(drawing: Node, cfg: &Value) {
    let boxes: Vec<_> = of_class(drawing, "node").map(bounds).collect();
    assert_eq!(boxes.len(), cfg["nodes"].as_array().unwrap().len());
    let exit = boxes[cfg["exit"].as_u64().unwrap() as usize];
    for (index, a) in boxes.iter().enumerate() {
        assert!(boxes[0][1] <= a[1] && a[1] <= exit[1], "{cfg}");
        let is_apart = |b: &[i32; 4]| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1];
        assert!(boxes[..index].iter().all(is_apart), "{cfg}");
    }
    let edges = cfg["edges"].as_array().unwrap();
    let top = |node: &Value| boxes[node.as_u64().unwrap() as usize][1];
    let upward = edges.iter().filter(|edge| top(&edge["to"]) <= top(&edge["from"]));
    assert_eq!(upward.count(), of_class(drawing, "back").count(), "{cfg}");
    let mut labels: Vec<_> = edges.iter().filter_map(|edge| edge["label"].as_str()).collect();
    let mut drawn = texts(drawing, "label");
    labels.sort_unstable();
    drawn.sort_unstable();
    assert_eq!(drawn, labels);
}

#[test]
fn a_function_too_large_to_lay_out_is_named_and_the_others_are_drawn() {
    // One has too many nodes, and the other too many branches.
    for body in ["x = 1;".repeat(6000), "if (x) { x = 1; }".repeat(600)] {
        let source = format!("big = fun(x) {{ {body} }}; small = fun() {{ return 42; }};");
        for format in ["svg", "html"] {
            let output =
                analyze(&format!("constprop --graph stmt --format {format}"), "a.ms", &source);
            assert_eq!(output.status, 0, "{}", output.stderr);
            assert_eq!(output.stderr.lines().count(), 1, "{}", output.stderr);
            for text in [&output.stdout, &output.stderr] {
                assert!(text.contains("`big` is too large") && text.contains("`--format dot`"));
            }
            assert!(output.stdout.contains(">return 42;</text>"));
        }
    }
}

#[test]
fn the_longest_layout_fits_the_stack_of_a_worker_thread() {
    let source = "if (x) { x = 1; } else { x = 2; }".repeat(370);
    let output = analyze("cfg --graph stmt --format svg --jobs 2", "a.ms", source);
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
}

#[test]
fn patterns_are_drawn_in_every_format() {
    let folder = Folder::with(&[("unused", "")]);
    for language in ["imp", "mitscript", "tiger"] {
        let show =
            |format| folder.run(&format!("--lang {language} show patterns --format {format}"));
        let (dot, mermaid, svg) = (show("dot").stdout, show("mermaid").stdout, show("svg"));
        assert_eq!(svg.stderr, "");
        let svg = Document::parse(&svg.stdout).unwrap();
        let titles = texts(svg.root(), "title");
        assert!(titles.contains(&"While"), "{titles:?}");
        assert_eq!([dot, mermaid].map(|text| text.matches("subgraph").count()), [titles.len(); 2]);
    }
}

#[test]
fn the_page_counts_offsets_as_javascript_does() {
    let page = analyze("constprop --format html", "a.ms", "x = \"é→😀\x1b\"; print(x);").stdout;
    let file = &page_data(&page)[0];
    let text: Vec<_> = file["text"].as_str().unwrap().encode_utf16().collect();
    let [start, end] = [0, 1].map(|side| file["facts"][0]["span"][side].as_u64().unwrap() as usize);
    assert_eq!(String::from_utf16(&text[start - 1..end + 1]).unwrap(), "(x)");
}

#[test]
fn the_page_grows_linearly() {
    let size = |n: usize| {
        let uses: String = (0..n).map(|index| format!("v{index} = s;")).collect();
        let source = format!("s = \"{}\"; {uses}", "a".repeat(10 * n));
        analyze("constprop --format html", "a.ms", source).stdout.len()
    };
    let (small, large) = (size(200), size(800));
    assert!(3 * small < large && large < 5 * small, "{small}, then {large}");
}

const OVERWRITES: &str = "f = fun() {\n  s = \"😀\"; a = 1; a = s;\n  return a;\n};\nprint(f());";

#[test]
fn sarif_has_rules_results_and_related_locations() {
    let output = analyze("check --format sarif", "a.ms", OVERWRITES);
    assert_eq!(output.status, 1);
    let log = output.json();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!([&log["version"], &run["columnKind"]], ["2.1.0", "unicodeCodePoints"]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&rule["id"], &result["ruleId"]], ["dead-store"; 2]);
    assert_eq!(
        result["locations"][0]["physicalLocation"]["region"],
        json!({"startLine": 2, "startColumn": 12, "endLine": 2, "endColumn": 13})
    );
    let related = result["relatedLocations"].as_array().unwrap();
    assert!(
        related.iter().any(|location| location["physicalLocation"]["region"]["startColumn"] == 19)
    );
    assert_eq!(run["invocations"][0]["executionSuccessful"], true);
}

#[test]
fn sarif_uris_are_relative_within_the_working_directory() {
    let folder = Folder::with(&[("in/a b#é.ms", OVERWRITES), ("other/b.ms", OVERWRITES)]);
    let root = folder.command("").get_current_dir().unwrap().to_owned();
    let uri = |within: &str, path: &Path| {
        let mut command = folder.command("check --format sarif");
        let log = command.arg(path).current_dir(root.join(within)).output().unwrap().stdout;
        let log: Value = serde_json::from_slice(&log).unwrap();
        let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
        place["artifactLocation"]["uri"].as_str().unwrap().to_owned()
    };
    for path in [Path::new("in"), Path::new("./in"), &root.join("in")] {
        assert_eq!(uri(".", path), "in/a%20b%23%C3%A9.ms");
    }
    let outside = uri("other", &root.join("in"));
    assert!(outside.starts_with("file:///") && outside.ends_with("/in/a%20b%23%C3%A9.ms"));
}

#[test]
fn sarif_reports_a_bad_file_as_a_notification() {
    let folder = Folder::with(&[("a.ms", "x = ];"), ("b.ms", "x = };"), ("c.ms", OVERWRITES)]);
    let output = folder.run("check --format sarif .");
    assert_eq!(output.status, 2);
    let run = &output.json()["runs"][0];
    assert_eq!(run["results"].as_array().unwrap().len(), 1);
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    for (index, escaped) in ["`\\]`", "`}}`"].into_iter().enumerate() {
        let notification = &run["invocations"][0]["toolExecutionNotifications"][index];
        assert_eq!(notification["level"], "error");
        assert!(notification["message"]["text"].as_str().unwrap().ends_with(escaped), "{run}");
    }
}

#[test]
fn sarif_messages_link_to_their_related_locations() {
    let log = analyze("check --format sarif", "a.ms", OVERWRITES).json();
    let result = &log["runs"][0]["results"][0];
    let related = result["relatedLocations"].as_array().unwrap();
    assert!(!related.is_empty());
    for location in related {
        let link =
            format!("[{}]({})", location["message"]["text"].as_str().unwrap(), location["id"]);
        assert!(result["message"]["text"].as_str().unwrap().contains(&link), "{result}");
    }
}

fn fingerprints(source: &str) -> Vec<String> {
    let log = analyze("check --format sarif", "a.ms", source).json();
    let results = log["runs"][0]["results"].as_array().unwrap().iter();
    let hashes =
        results.map(|result| result["partialFingerprints"]["primaryLocationLineHash"].as_str());
    hashes.map(|hash| hash.unwrap().to_owned()).collect()
}

#[test]
fn sarif_fingerprints_survive_moved_lines_and_tell_twins_apart() {
    let function =
        |name| format!("{name} = fun() {{\na = 1;\na = 1;\nb = 1; b = 1;\n}};\nprint({name}());\n");
    let (f, g) = (function("f"), function("g"));
    let before = fingerprints(&format!("{f}{g}"));
    assert_eq!(before.iter().collect::<std::collections::BTreeSet<_>>().len(), 8, "{before:?}");
    // Stored reports hold these, so they must be the same in every release.
    assert_eq!(before[..2], ["7771529da4b91579:1", "7771529da4b91579:2"]);

    let moved = format!("// A comment.\n{g}\n\n{f}").replace('\n', "\r\n\t").replace(" = ", "=");
    assert_eq!(fingerprints(&moved), [&before[4..], &before[..4]].concat());
}

#[test]
fn sarif_joins_the_results_of_files_and_notes_when_they_are_too_many() {
    let (most, one) = ("x = 1;\n".repeat(25_000), "x = 1;".to_owned());
    let folder = Folder::with(&[("a.ms", ""), ("b.ms", &most), ("c.ms", ""), ("d.ms", &one)]);
    assert_eq!(folder.run("check --format sarif b.ms").stderr, "");
    let output = folder.run("check --format sarif .");
    let run = &output.json()["runs"][0];
    assert_eq!(run["results"].as_array().unwrap().len(), 25_001);
    let note = run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"].as_str();
    assert_eq!(output.stderr, format!("note: {}\n", note.unwrap()));
    assert!(output.stderr.contains("25001 results"), "{}", output.stderr);
}

/// Other systems may refuse such a name.
#[cfg(target_os = "linux")]
#[test]
fn sarif_uris_keep_the_bytes_of_a_name_and_resolve_links() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[("in/unused", "")]);
    let path = folder.path().join("in").join(std::ffi::OsStr::from_bytes(b"caf\xe9.ms"));
    std::fs::write(&path, OVERWRITES).unwrap();
    std::os::unix::fs::symlink(path, folder.path().join("link.ms")).unwrap();
    for named in ["in", "link.ms"] {
        let log = folder.run(&format!("check --format sarif {named}")).json();
        let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
        assert_eq!(place["artifactLocation"]["uri"], "in/caf%E9.ms");
    }
}

#[test]
fn mermaid_notes_a_diagram_that_is_past_its_default_limits() {
    let note = |statement: &str, count| {
        let output = analyze("cfg --graph stmt --format mermaid", "a.imp", statement.repeat(count));
        assert_eq!((output.status, output.stdout.matches("-->").count()), (0, count + 1));
        output.stderr
    };
    assert_eq!(note("skip;", 499), "");
    assert!(note("skip;", 500).contains("501 edges"));
    assert!(note("x := a + b + c + d;", 400).contains("maxTextSize"));
}

#[test]
fn cfg_has_no_sarif() {
    let output = analyze("cfg --format sarif", "a.ms", "");
    assert_eq!((output.status, output.stdout.as_str()), (2, ""));
    assert!(output.stderr.contains("check --format sarif"), "{output:?}");
}

/// Windows allows few of these characters in the name of a file.
#[cfg(unix)]
mod source_text_stays_text {
    use super::*;

    const NAME: &str = "</script><!--]]>\"'\\`#quot;&\x1b[31m.ms";
    const SHOWN_NAME: &str = "</script><!--]]>\"'\\`#quot;&␛[31m.ms";
    const LINE: &str = "s = \"</script><!--]]>\\\"'\\\\`#quot;&\x1b[31m\";";
    const SHOWN_LINE: &str = "s = \"</script><!--]]>\\\"'\\\\`#quot;&␛[31m\";";

    /// What `pass` prints. No format lets an escape code through.
    fn printed(pass: &str, format: &str) -> String {
        let source = format!("f = fun() {{\n{LINE}\nprint(s); s = 1;\n{LINE} return s;\n}};");
        let output = analyze(&format!("{pass} --graph stmt --format {format}"), NAME, source);
        assert!(output.status < 2 && !output.stdout.contains('\x1b'), "{output:?}");
        output.stdout
    }

    #[test]
    fn in_text() {
        for pass in ["cfg", "constprop", "check"] {
            let text = printed(pass, "text");
            assert!(
                text.contains(SHOWN_NAME) && text.contains(SHOWN_LINE.trim_end_matches(';')),
                "{text}"
            );
        }
    }

    #[test]
    fn in_json() {
        let json: Value = printed("constprop", "json").parse().unwrap();
        let file = &json["files"][0];
        assert_eq!(file["path"], NAME);
        assert_eq!(file["facts"][1]["value"], NAME.trim_end_matches(".ms"));
    }

    #[test]
    fn in_sarif() {
        let log: Value = printed("check", "sarif").parse().unwrap();
        let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
        let uri = "%3C/script%3E%3C%21--%5D%5D%3E%22%27%5C%60%23quot%3B%26%1B%5B31m.ms";
        assert_eq!(place["artifactLocation"]["uri"], uri);
    }

    #[test]
    fn in_dot() {
        let dot = printed("constprop", "dot");
        let name = r#"label="</script><!--]]>\"'\\`#quot;&amp;␛[31m.ms: f";"#;
        let line = r#"\ls = \"</script><!--]]>\\\"'\\\\`#quot;&amp;␛[31m\";\l"#;
        assert!(dot.contains(name) && dot.contains(line), "{dot}");
    }

    #[test]
    fn in_mermaid() {
        let mermaid = printed("constprop", "mermaid");
        let decode = |text: &str| {
            assert!(!text.contains(['<', '>', '&', '`', '\\']), "{text}");
            let mut parts = text.split('#');
            let start = parts.next().unwrap().to_owned();
            parts.map(|part| part.split_once(';').unwrap()).fold(start, |text, (code, rest)| {
                format!("{text}{}{rest}", char::from_u32(code.parse().unwrap()).unwrap())
            })
        };
        let labels = mermaid.split('"').skip(1).step_by(2);
        let lines: Vec<_> = labels.flat_map(|label| label.split("<br>")).map(decode).collect();
        assert!(lines.contains(&format!("{SHOWN_NAME}: f")), "{lines:?}");
        assert!(lines.contains(&SHOWN_LINE.to_owned()), "{lines:?}");
    }

    #[test]
    fn in_svg() {
        let svg = printed("constprop", "svg");
        let svg = Document::parse(&svg).unwrap();
        assert_eq!(texts(svg.root(), "title")[1], format!("{SHOWN_NAME}: f"));
        assert!(texts(svg.root(), "code").contains(&SHOWN_LINE));
    }

    #[test]
    fn in_html() {
        let page = printed("constprop", "html");
        assert_eq!(page.matches("</script").count(), 2, "one for the data and one for the program");
        assert!(!page.contains("<!--"));
        let file = &page_data(&page)[0];
        assert_eq!(file["path"], SHOWN_NAME);
        assert!(file["text"].as_str().unwrap().contains(SHOWN_LINE));
    }
}
