//! The session, the documents, and bad messages.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::client::{Client, frame, notification, position, range};
use super::{client, folder};

#[test]
fn a_session_has_a_start_and_an_end() {
    let mut client = Client::spawn(folder(), &["g.ebnf"]);
    assert_eq!(client.reply("foldingRange", "a", json!({}))["error"]["code"], -32002);
    let capabilities = &client.request("initialize", json!({}))["result"]["capabilities"];
    assert_eq!(capabilities["positionEncoding"], "utf-16");
    assert_eq!(client.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.reply("foldingRange", "a", json!({}))["error"]["code"], -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(super::client().exit(), Some(1));
}

#[test]
fn columns_count_utf16_unless_utf8_is_offered() {
    let text = "let a = 1;\r\nlet b = \"é😀\" 2;\r\n";
    assert_eq!(client().open("a", text)[0]["range"], range([1, 14, 1, 15]));
    let mut client = Client::spawn(folder(), &["g.ebnf"]);
    let offer = json!({"capabilities": {"general": {"positionEncodings": ["utf-16", "utf-8"]}}});
    assert_eq!(
        client.request("initialize", offer)["result"]["capabilities"]["positionEncoding"],
        "utf-8"
    );
    assert_eq!(client.open("a", text)[0]["range"], range([1, 17, 1, 18]));
}

#[test]
fn changes_apply_in_order_and_closing_clears() {
    let mut client = client();
    client.open("a", "let b = \"😀\" 2;\r\nlet");
    let edit = |at: [u32; 4], text: &str| json!({"range": range(at), "text": text});
    client.write(&client.change(
        "a",
        2,
        json!([edit([0, 12, 0, 12], " +"), edit([0, 99, 7, 0], "")]),
    ));
    assert_eq!(client.diagnostics("a"), json!([]));
    client.write(&client.change("a", 3, json!([{"text": "let"}])));
    assert_eq!(client.diagnostics("a")[0]["code"], "unexpected-end");
    client.write(&notification(
        "textDocument/didClose",
        json!({"textDocument": {"uri": client.uri("a")}}),
    ));
    assert_eq!(client.diagnostics("a"), json!([]));
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let mut client = client();
    client.open("a", "let a = 1;");
    for (message, code) in [
        (frame("{nonsense"), -32700),
        (frame("[1, 2]"), -32600),
        (frame(r#"{"id": {}, "method": "x"}"#), -32600),
        ("Content-Type: text\r\n\r\n".to_owned(), -32700),
        ("Content-Length: 99999999999999\r\n\r\n".to_owned(), -32700),
        ("Content-Length: 3\r\n\r\n{\"id\": 1}".to_owned(), -32700),
    ] {
        client.write(&message);
        assert_eq!(client.wait(|it| it.get("error").is_some())["error"]["code"], code, "{message}");
    }
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    let at = |line| json!({"position": position(line, 0)});
    for (name, params) in [("a", json!({})), ("a", at(5)), ("never-opened", at(0))] {
        assert_eq!(client.reply("completion", name, params)["error"]["code"], -32602);
    }
    client.write(
        &(notification("no/such", json!({})) + &client.change("never-opened", 1, json!([]))),
    );
    client.wait(|it| it["method"] == "window/logMessage");
    assert_eq!(client.labels("a", 0, 0), ["fun", "let", "while"]);
}

#[test]
fn a_response_is_ignored_and_a_refusal_has_the_id_if_that_is_usable() {
    let mut client = client();
    client.write(&frame(r#"{"id": 7, "result": null}"#));
    client.write(&frame(r#"{"id": 7, "error": {"code": 1, "message": "no"}}"#));
    for (message, id, code) in [
        (r#"{"id": "a", "method": "x"}"#, json!("a"), -32601),
        (r#"{"id": 1.5, "method": "x"}"#, Value::Null, -32600),
        (r#"{"id": 8, "method": 1}"#, json!(8), -32600),
        (r#"{"id": 9, "error": 1}"#, json!(9), -32600),
        ("1", Value::Null, -32600),
    ] {
        client.write(&frame(message));
        let reply = client.wait(|it| it.get("error").is_some());
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)), "{message}");
    }
}

#[test]
fn parameters_of_another_shape_are_refused_and_change_nothing() {
    let mut client = client();
    client.open("a", "let a = 1;");
    for (method, name, params, reason) in [
        ("completion", "a", json!({"position": {"line": 0}}), "missing field `character`"),
        ("completion", "a", json!({"position": {"line": -1, "character": 0}}), "expected u32"),
        ("selectionRange", "a", json!({"positions": 1}), "expected a list"),
        ("codeAction", "a", json!({"range": range([0; 4]), "context": {}}), "`diagnostics`"),
        ("foldingRange", "%e", json!({}), "invalid percent-encoded octet"),
        ("foldingRange", "é", json!({}), "unexpected character"),
    ] {
        let error = &client.reply(method, name, params)["error"];
        assert_eq!(error["code"], -32602);
        assert!(error["message"].as_str().unwrap().contains(reason), "{error}");
    }
    client.write(&client.change("a", 2, json!([{"text": "let"}, {"text": 1}])));
    client.wait(|it| it["method"] == "window/logMessage");
    client.write(&client.change("a", 3, json!([])));
    assert_eq!(client.diagnostics("a"), json!([]));
}

#[test]
fn a_refused_document_gets_a_diagnostic() {
    let mut client = Client::start(folder(), &["g.ebnf", "--max-size", "5"]);
    assert_eq!(client.open("a", "let a = 1;")[0]["code"], "limit-size");
    assert_eq!(client.reply("semanticTokens/full", "a", json!({}))["error"]["code"], -32803);
}

#[test]
fn what_comes_during_a_parse_is_taken_in_together() {
    let mut client = client();
    client.open("a", &"let a = 1 + (2 + b);\n".repeat(50_000));
    let request = |id: u32| {
        let params = json!({"textDocument": {"uri": client.uri("a")}});
        frame(
            &json!({"id": id, "method": "textDocument/foldingRange", "params": params}).to_string(),
        )
    };
    let typed = (2..50)
        .map(|it| client.change("a", it, json!([{"range": range([0, 0, 0, 0]), "text": " "}])));
    // The first request keeps the server busy.
    let burst = request(90)
        + &request(91)
        + &notification("$/cancelRequest", json!({"id": 91}))
        + &String::from_iter(typed);
    client.write(&burst);
    assert_eq!(client.wait(|it| it["id"] == 91)["error"]["code"], -32800);
    assert_eq!(client.wait(|it| it["params"]["uri"].is_string())["params"]["version"], 49);
}
