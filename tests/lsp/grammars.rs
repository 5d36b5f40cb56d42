//! Grammars and companions as documents.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::client::{Client, position, range};
use crate::support::Folder;

fn client() -> Client {
    Client::start(Folder::new(), &[])
}

fn at(line: u32, column: u32) -> Value {
    json!({"position": position(line, column), "context": {"includeDeclaration": true}})
}

#[test]
fn mistakes_show_at_once_and_ambiguity_after_a_pause() {
    let mut client = client();
    let found = client.open("my g.ebnf", "s = s '+' s | itm ;\nitem = id ;");
    assert_eq!(
        [&found[0]["code"], &found[0]["range"]],
        [&json!("undefined-rule"), &range([0, 14, 0, 17])]
    );
    client.write(&client.change(
        "my g.ebnf",
        2,
        json!([{"range": range([0, 16, 0, 16]), "text": "e"}]),
    ));
    client.wait(|it| {
        it["params"]["version"] == 2 && it["params"]["diagnostics"][0]["code"] == "ambiguous"
    });
}

#[test]
fn a_rule_is_found_and_renamed_in_every_notation() {
    for (name, text) in [
        ("g.bnf", "<list> ::= <item> | <list> , <item>\n<item> ::= a"),
        ("g.ebnf", "list = first:item { ',' item } ;\nitem = 'it' | id ;\n%leaf item"),
        ("g.abnf", "list = item *(\",\" ITEM)\nitem = \"a\"\nitem =/ \"b\"\n"),
        ("g.w3c", "[1] list ::= item (',' item)*\n[2] item ::= [a-z]+"),
        ("g.md", "# Lists\n\n```ebnf\nlist = item { ',' item } ;\nitem = id ;\n```\n"),
        ("G.g4", "grammar G;\nlist : x=item (',' xs+=item)* ;\nitem : 'a' ;"),
        ("g.y", "%type <n> item\n%%\nlist : item[a] | list ',' item ;\nitem : 'a' ;"),
    ] {
        let mut client = client();
        client.open(name, text);
        let lower = text.to_lowercase();
        let places = lower.lines().zip(0..).flat_map(|(line, number)| {
            line.match_indices("item")
                .map(move |(at, _)| [number, at as u32, number, at as u32 + 4])
        });
        let places: Vec<[u32; 4]> = places.collect();
        let mut params = at(places[0][0], places[0][1]);
        let ranges = |list: &Value| {
            Vec::from_iter(list.as_array().unwrap().iter().map(|it| it["range"].clone()))
        };
        let all = Vec::from_iter(places.iter().map(|&it| range(it)));
        assert_eq!(ranges(&client.ask("references", name, params.clone())), all, "{name}");
        let definition = &client.ask("definition", name, params.clone())[0]["range"];
        assert!(
            all[1..].contains(definition) && definition["start"]["character"].as_u64() < Some(5),
            "{name}"
        );
        params["newName"] = json!("entry");
        assert_eq!(
            ranges(&client.ask("rename", name, params.clone())["changes"][client.uri(name)]),
            all,
            "{name}"
        );
        for bad in ["list", "a;b", ""] {
            params["newName"] = json!(bad);
            assert_eq!(
                client.reply("rename", name, params.clone())["error"]["code"],
                -32803,
                "{name}"
            );
        }
    }
}

#[test]
fn a_companion_belongs_to_the_grammar_of_its_name() {
    let mut client = Client::start(Folder::new().file("g.ebnf", "s = Word s | Word ;"), &[]);
    assert_eq!(client.open("g.with", "Word = /[a-z]+/ ;\n%leaf s"), json!([]));
    assert_eq!(client.ask("definition", "g.with", at(1, 6))[0]["uri"], client.uri("g.ebnf"));
    assert_eq!(client.open("g.ebnf", "s = Word s | Word ;"), json!([]));
    assert_eq!(client.open("alone.with", "%leaf s\n%skip /\\s+/"), json!([]));
    assert_eq!(client.open("wrong.with", "%lefa s")[0]["code"], "unknown-directive");
}

#[test]
fn hover_completion_and_outline_know_the_rules() {
    let mut client = client();
    client.open("g.ebnf", "s = call ';' ;\ncall = id '(' { call } ')' ;\n");
    let hover = client.ask("hover", "g.ebnf", at(0, 5));
    assert_eq!(
        hover["contents"]["value"],
        "````text\ncall → id '(' call* ')'\n\nFIRST    id\nFOLLOW   ')', ';', id\nexample  a ( )\n````"
    );
    let outline = client.ask("documentSymbol", "g.ebnf", json!({}));
    assert_eq!([&outline[0]["name"], &outline[1]["name"]], ["s", "call"]);
    client.write(&client.change(
        "g.ebnf",
        2,
        json!([{"range": range([2, 0, 2, 0]), "text": "t = ( ca\n%sk"}]),
    ));
    assert!(client.labels("g.ebnf", 2, 8).contains(&"call".to_owned()));
    assert!(client.labels("g.ebnf", 3, 3).contains(&"skip".to_owned()));
}
