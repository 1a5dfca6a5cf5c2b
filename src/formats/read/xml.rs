//! XML within the limits, and its elements in any letter case.

use std::borrow::Cow;
use std::collections::HashSet;

use roxmltree::{Document, Node};

use crate::error::{Error, Result};
use crate::limits;

/// Map programs use some prefixes without declaring them, which XML forbids. This many are declared for them.
const MOST_UNDECLARED: usize = 8;

/// The same text, with a declaration for each prefix that lacks one.
pub fn with_prefixes_declared(text: &str) -> Result<Cow<'_, str>> {
    check_size(text, limits::XML_PREFIXES)?;
    let is_name = |c: char| c.is_ascii_alphanumeric();
    let tags = text
        .split('<')
        .skip(1)
        .filter(|tag| tag.starts_with(is_name))
        .filter_map(|tag| tag.split('>').next());
    let names = tags.flat_map(|tag| tag.split('"').step_by(2)).flat_map(str::split_whitespace);
    let (mut used, mut declared) = (HashSet::new(), HashSet::from(["xml"]));
    for (prefix, rest) in
        names.filter_map(|name| name.split_once(':')).filter(|parts| parts.0.chars().all(is_name))
    {
        match prefix {
            "xmlns" => declared.insert(rest.split('=').next().unwrap_or(rest)),
            _ => used.insert(prefix),
        };
    }
    let missing = used
        .difference(&declared)
        .filter(|name| name.starts_with(char::is_alphabetic))
        .take(MOST_UNDECLARED);
    let declarations: String =
        missing.map(|prefix| format!(" xmlns:{prefix}=\"undeclared:{prefix}\"")).collect();
    let root =
        text.match_indices('<').map(|(at, _)| at + 1).find(|&at| text[at..].starts_with(is_name));
    let end_of_name = root.and_then(|at| {
        Some(at + text[at..].find(|c: char| c.is_whitespace() || "/>".contains(c))?)
    });
    Ok(match end_of_name.filter(|_| !declarations.is_empty()) {
        Some(at) => [&text[..at], &declarations, &text[at..]].concat().into(),
        None => text.into(),
    })
}

pub fn parse(text: &str) -> Result<Document<'_>> {
    parse_with_prefixes(text, limits::XML_PREFIXES + MOST_UNDECLARED)
}

pub fn parse_with_prefixes(text: &str, most_prefixes: usize) -> Result<Document<'_>> {
    check_size(text, most_prefixes)?;
    // Blank lines before the declaration are common, though XML forbids them.
    let text = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { text };
    let document = Document::parse(text)
        .map_err(|error| Error::file(format_args!("this is not valid XML: {error}")))?;
    let is_deep =
        |node: &Node| !node.has_children() && node.ancestors().nth(limits::NESTING + 1).is_some();
    if let Some(deep) = document.descendants().find(is_deep) {
        return Err(at(
            deep,
            Error::file(format_args!("elements nest deeper than the limit of {}", limits::NESTING)),
        ));
    }
    Ok(document)
}

fn check_size(text: &str, most_prefixes: usize) -> Result<()> {
    let within = |count: usize, limit: usize, what: &str| {
        let too_many =
            || Error::file(format_args!("it holds more than the limit of {limit} {what}"));
        if count > limit { Err(too_many()) } else { Ok(()) }
    };
    within(
        text.bytes().filter(|&byte| byte == b'<' || byte == b'=').count(),
        limits::NODES,
        "tags and attributes",
    )?;
    let tags = text
        .split('<')
        .filter(|rest| rest.len() > limits::XML_ATTRIBUTES && !rest.starts_with('!'))
        .filter_map(|rest| rest.split('>').next());
    within(
        tags.map(|tag| tag.matches('=').count()).max().unwrap_or(0),
        limits::XML_ATTRIBUTES,
        "attributes in one tag",
    )?;
    let declared: Vec<&str> =
        text.split("xmlns").skip(1).take(limits::XML_NAMESPACES + 1).collect();
    within(declared.len(), limits::XML_NAMESPACES, "namespace declarations")?;
    let prefixes: HashSet<&str> = declared
        .iter()
        .filter_map(|rest| Some(rest.strip_prefix(':')?.split_once('=')?.0))
        .collect();
    within(prefixes.len(), most_prefixes, "namespace prefixes")
}

/// In any namespace and letter case.
pub fn is(node: Node, name: &str) -> bool {
    node.is_element() && node.tag_name().name().eq_ignore_ascii_case(name)
}

pub fn child<'a, 'b>(node: Node<'a, 'b>, name: &str) -> Option<Node<'a, 'b>> {
    node.children().find(|&child| is(child, name))
}

pub fn content(node: Node) -> String {
    node.children()
        .filter(Node::is_text)
        .filter_map(|part| part.text())
        .collect::<String>()
        .trim()
        .into()
}

pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes()
        .find(|attribute| attribute.name().eq_ignore_ascii_case(name))
        .map(|attribute| attribute.value())
}

pub fn at(node: Node, error: Error) -> Error {
    error.at_line(node.document().text_pos_at(node.range().start).row as usize)
}
