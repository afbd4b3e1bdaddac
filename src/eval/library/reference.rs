//! The language reference, in Markdown, made from the declarations.

use super::vocabulary;
use crate::plan::{Field, Output, SELECTORS, builtin};
use crate::units::Dimension;

pub(crate) fn reference() -> String {
    let mut page = String::from(
        "# Reference\n\n`softgauge reference` prints this page, from the declarations that plans are checked against.\n",
    );
    for block in builtin::BLOCKS.iter().chain([&builtin::CHECK]) {
        page += &format!("\n## `{}`\n\n{}\n\n{}", block.name, block.sentence, fields(block.fields));
    }
    for kind in &vocabulary().kinds {
        page += &format!("\n## `{}`\n\n{}\n\n{}", kind.name, kind.sentence, fields(&kind.fields));
        if !kind.properties.is_empty() {
            page += "\n| Property | Is | Meaning |\n|---|---|---|\n";
        }
        for property in &kind.properties {
            let output = match property.output {
                Output::Scalar(Dimension::NUMBER) => "a number",
                Output::Scalar(dimension) => dimension.describe(),
                Output::Vector(Dimension::NUMBER) => "a direction",
                Output::Vector(_) => "a point",
            };
            page += &row([&format!("`{}`", property.name), output, property.sentence]);
        }
    }
    page += "\n## Functions\n\n| Function | Takes | Gives |\n|---|---|---|\n";
    let functions = vocabulary()
        .functions
        .iter()
        .map(|function| (function.name, &function.parameters[..], function.sentence));
    for (name, parameters, sentence) in functions
        .chain(SELECTORS.map(|selector| (selector.name, selector.parameters, selector.sentence)))
    {
        let names: Vec<String> = parameters
            .iter()
            .map(|field| {
                if field.is_required { field.name.to_owned() } else { format!("[{}]", field.name) }
            })
            .collect();
        let types: Vec<String> = parameters.iter().map(|field| field.kind.describe()).collect();
        page += &row([&format!("`{name}({})`", names.join(", ")), &types.join("; "), sentence]);
    }
    for (name, parameters, sentence, meaning) in builtin::FUNCTIONS {
        let takes = if matches!(meaning, builtin::Meaning::Filter(_)) {
            "a length above zero"
        } else {
            "values of one unit"
        };
        page += &row([&format!("`{name}({parameters})`"), takes, sentence]);
    }
    page
}

fn fields(fields: &[Field]) -> String {
    let line = |field: &Field| {
        row([
            &format!("`{}`{}", field.name, if field.is_required { " (required)" } else { "" }),
            &field.kind.describe(),
            field.sentence,
        ])
    };
    "| Field | Takes | Meaning |\n|---|---|---|\n".to_owned()
        + &fields.iter().map(line).collect::<String>()
}

fn row(cells: [&str; 3]) -> String {
    format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
}
