//! The definitions of a Lark file, together with those that it imports, overrides and extends.

use hashbrown::HashMap;

use super::library;
use super::syntax::{self, Definition, Literal, Node, Statement, is_terminal};
use crate::error::{Error, Result};
use crate::grammar::model::Source;
use crate::grammar::read::{Fetch, fetch_text};
use crate::text::quote;

const MAX_FILES: usize = 200;

/// What `%ignore` names or spells out, and where.
pub(super) type Ignored = (Node, Source);

pub(super) fn placed(error: Error, source: &Source) -> Error {
    if let Source::Line(line) = source {
        error.on_line(*line)
    } else {
        error
    }
}

pub(super) struct Loader<'a> {
    fetch: Fetch<'a>,
    files: usize,
    pub(super) missing: Vec<String>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(fetch: Fetch<'a>) -> Self {
        Self {
            fetch,
            files: 0,
            missing: Vec::new(),
        }
    }

    /// The definitions of a file in `folder`, with those that it imports, and what it ignores.
    pub(super) fn load(
        &mut self,
        text: &str,
        folder: &str,
        depth: usize,
    ) -> Result<(Vec<Definition>, Vec<Ignored>)> {
        let (mut definitions, mut ignored) = (Vec::<Definition>::new(), Vec::new());
        let mut imports: Vec<(String, Vec<(String, String)>)> = Vec::new();
        let statements = syntax::parse(text)?;
        for statement in &statements {
            let Statement::Import(module, names) = statement else {
                continue;
            };
            match imports.iter_mut().find(|import| import.0 == *module) {
                Some(import) => import.1.extend(names.iter().cloned()),
                None => imports.push((module.clone(), names.clone())),
            }
        }
        for (module, names) in imports {
            let extends = |statement: &Statement| matches!(statement, Statement::Extend(new) if names.iter().any(|name| name.1 == new.name));
            definitions.extend(self.import(
                &module,
                &names,
                folder,
                depth,
                statements.iter().any(extends),
            )?);
        }
        let imported = definitions.len();
        let mut places: HashMap<String, usize> = definitions
            .iter()
            .map(|known| known.name.clone())
            .zip(0..)
            .collect();
        for statement in statements {
            match statement {
                Statement::Import(..) => {}
                Statement::Ignore(node, source) => ignored.push((node, source)),
                Statement::Define(new) if places.contains_key(&new.name) => {
                    return Err(placed(
                        Error::syntax(format!("{} is defined twice", quote(&new.name))),
                        &new.source,
                    ));
                }
                Statement::Extend(mut new) if places.contains_key(&new.name) => {
                    let known = &mut definitions[places[&new.name]];
                    let old = known.body.take().into_iter().flat_map(|old| {
                        if let Node::Alt(all) = old {
                            all
                        } else {
                            vec![old]
                        }
                    });
                    known.body = Some(Node::Alt(new.body.take().into_iter().chain(old).collect()));
                    known.source = new.source;
                }
                Statement::Define(new) | Statement::Override(new) | Statement::Extend(new) => {
                    match *places.entry(new.name.clone()).or_insert(definitions.len()) {
                        place if place < definitions.len() => {
                            let old = std::mem::replace(&mut definitions[place], new);
                            // The imported terminals were joined when their module was read.
                            if let Some(body) = old.body.filter(|_| is_terminal(&old.name)) {
                                let joined = definitions[..imported].iter_mut();
                                let joined = joined.filter(|known| {
                                    known.source == Source::Implied && is_terminal(&known.name)
                                });
                                joined
                                    .flat_map(|known| &mut known.body)
                                    .for_each(|own| own.substitute(&old.name, &body));
                            }
                        }
                        _ => definitions.push(new),
                    }
                }
            }
        }
        Ok((definitions, ignored))
    }

    /// The named definitions of a module, and those that they use under names that cannot clash.
    fn import(
        &mut self,
        module: &str,
        names: &[(String, String)],
        folder: &str,
        depth: usize,
        is_extended: bool,
    ) -> Result<Vec<Definition>> {
        self.files += 1;
        if self.files > MAX_FILES || depth > 20 {
            return Err(Error::limit(
                "the imports go round in a circle, or are too many",
            ));
        }
        let path = format!(
            "{folder}{}.lark",
            module.trim_start_matches('.').replace('.', "/")
        );
        let is_library = ["common", "unicode", "python", "lark"].contains(&module);
        let text = match is_library {
            true => library::definitions(module)
                .filter(|_| is_extended)
                .map(str::to_owned),
            false => fetch_text(self.fetch, &path)?,
        };
        let Some(text) = text else {
            self.missing.extend((!is_library).then_some(path));
            let mut definitions: Vec<Definition> = names
                .iter()
                .map(|(name, alias)| built_in(module, name, alias))
                .collect();
            definitions.sort_by_key(|definition| matches!(definition.body, Some(Node::Name(_))));
            return Ok(definitions);
        };
        let inner_folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
        let (all, _) = self
            .load(&text, inner_folder, depth + 1)
            .map_err(|error| error.within(&path))?;
        let mut all: HashMap<String, Definition> = all
            .into_iter()
            .map(|known| (known.name.clone(), known))
            .collect();
        let renamed = |name: &str| match names.iter().find(|pair| pair.0 == name) {
            Some((_, alias)) => alias.clone(),
            None => format!(
                "{}__{name}",
                module.trim_start_matches('.').replace('.', "__")
            ),
        };
        let (mut todo, mut taken): (Vec<String>, _) = (
            names.iter().map(|pair| pair.0.clone()).collect(),
            Vec::new(),
        );
        while let Some(name) = todo.pop() {
            let Some(mut definition) = all.remove(&name) else {
                continue;
            };
            let mut rename = |name: &mut String| todo.push(std::mem::replace(name, renamed(name)));
            definition
                .body
                .iter_mut()
                .for_each(|body| body.each_name(&mut rename));
            definition
                .parameters
                .iter_mut()
                .for_each(|name| *name = renamed(name));
            taken.push(Definition {
                name: renamed(&name),
                source: Source::Implied,
                ..definition
            });
        }
        Ok(taken)
    }
}

/// A terminal of Lark's own modules, or else a stand-in for something of a module that is not at
/// hand.
fn built_in(module: &str, name: &str, alias: &str) -> Definition {
    let written = format!("{}.{name}", module.trim_start_matches('.'));
    let body = match library::pattern(module, name) {
        Some((value, _)) => Node::Literal(Literal {
            value,
            flags: String::new(),
            is_pattern: true,
            written,
        }),
        None => Node::Name(written),
    };
    Definition {
        name: alias.to_owned(),
        source: Source::Implied,
        parameters: Vec::new(),
        priority: None,
        body: Some(body),
    }
}
