//! GraphML and DOT. Each node's identifier is its name, which is what networkx then shows.

use quick_xml::escape::escape;

use super::Columns;
use crate::formats::DIRECTION;
use crate::web::FoodWeb;

pub(super) fn graphml(web: &FoodWeb, names: &[String]) -> String {
    let (species, links) = (Columns::of_species(web), Columns::of_links(web));
    let names: Vec<_> = names.iter().map(escape).collect();
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
    );
    let node_keys = ["name"].iter().chain(&species.names).map(|&key| (key, "node"));
    let edge_keys = links.names.iter().map(|&key| (key, "edge"));
    for (key, owner) in [(DIRECTION.0, "graph")].into_iter().chain(node_keys).chain(edge_keys) {
        let is_text = [DIRECTION.0, "name", "traits", "role"].contains(&key);
        let kind = if is_text { "string" } else { "double" };
        text += &format!(
            "  <key id=\"{key}\" for=\"{owner}\" attr.name=\"{key}\" attr.type=\"{kind}\"/>\n"
        );
    }
    let data = |(key, value): (&str, &str)| format!("<data key=\"{key}\">{value}</data>");
    text += &format!("  <graph edgedefault=\"directed\">\n    {}\n", data(DIRECTION));
    for (node, name) in names.iter().enumerate() {
        let values: String =
            [("name", &**name)].into_iter().chain(species.known(node)).map(data).collect();
        text += &format!("    <node id=\"{name}\">{values}</node>\n");
    }
    for (index, link) in web.links().iter().enumerate() {
        let (prey, consumer) = (&names[link.prey], &names[link.consumer]);
        let values: String = links.known(index).map(data).collect();
        text += &format!("    <edge source=\"{prey}\" target=\"{consumer}\">{values}</edge>\n");
    }
    text + "  </graph>\n</graphml>\n"
}

pub(super) fn dot(web: &FoodWeb, names: &[String]) -> String {
    let (species, links) = (Columns::of_species(web), Columns::of_links(web));
    let quoted = |name: &String| format!("\"{}\"", name.replace('\\', r"\\").replace('"', "\\\""));
    let names: Vec<_> = names.iter().map(quoted).collect();
    let values = |columns: &Columns, index| {
        let values = columns.known(index).map(|(key, value)| format!("{key}=\"{value}\""));
        let values = values.collect::<Vec<_>>().join(", ");
        if values.is_empty() { values } else { format!(" [{values}]") }
    };
    let (key, direction) = DIRECTION;
    let mut text = format!("digraph web {{\n  graph [rankdir=BT, {key}=\"{direction}\"];\n");
    for (node, name) in names.iter().enumerate() {
        text += &format!("  {name}{};\n", values(&species, node));
    }
    for (index, link) in web.links().iter().enumerate() {
        text += &format!(
            "  {} -> {}{};\n",
            names[link.prey],
            names[link.consumer],
            values(&links, index)
        );
    }
    text + "}\n"
}
