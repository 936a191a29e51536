//! The definitions of a Lark file, together with those that it imports, overrides and extends.

use hashbrown::HashMap;

use super::literal::Literal;
use super::tree::{
    Definition, Ignored, Import, ImportedName, Node, Statement, is_terminal, placed,
};
use super::{library, syntax};
use crate::error::{Error, Result};
use crate::grammar::model::Source;
use crate::grammar::read::fetch::{Fetch, fetch_text, folder_of};
use crate::text::quote;

const MAX_FILES: usize = 200;

/// How deeply imports may lie within one another.
const MAX_DEPTH: usize = 20;

/// A file, with all that it imports.
pub(super) struct Module {
    pub(super) definitions: Vec<Definition>,
    pub(super) ignored: Vec<Ignored>,
}

pub(super) struct Loader<'a> {
    fetch: Fetch<'a>,
    /// How many imports there have been, and how many are under way.
    files: usize,
    depth: usize,
    pub(super) missing: Vec<String>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(fetch: Fetch<'a>) -> Self {
        Self {
            fetch,
            files: 0,
            depth: 0,
            missing: Vec::new(),
        }
    }

    /// Reads a file that is in `folder`. Its imports come first, wherever they are written.
    pub(super) fn load(&mut self, text: &str, folder: &str) -> Result<Module> {
        let statements = syntax::parse(text)?;
        let mut imported = Vec::new();
        for import in imports_by_module(&statements) {
            imported.extend(self.import(&import, folder, &statements)?);
        }
        let mut definitions = Definitions::new(imported);
        let mut ignored = Vec::new();
        for statement in statements {
            match statement {
                Statement::Import(_) => {}
                Statement::Ignore(own) => ignored.push(own),
                Statement::Define(new) => definitions.define(new)?,
                Statement::Override(new) => definitions.replace(new),
                Statement::Extend(new) => definitions.extend(new),
            }
        }
        Ok(Module {
            definitions: definitions.all,
            ignored,
        })
    }

    /// The definitions that one import brings into the file that has these statements.
    fn import(
        &mut self,
        import: &Import,
        folder: &str,
        statements: &[Statement],
    ) -> Result<Vec<Definition>> {
        self.files += 1;
        if self.files > MAX_FILES || self.depth > MAX_DEPTH {
            return Err(Error::limit(
                "the imports go round in a circle, or are too many",
            ));
        }
        let module = import.module.as_str();
        let relative = module.trim_start_matches('.').replace('.', "/");
        let path = format!("{folder}{relative}.lark");
        let text = if library::MODULES.contains(&module) {
            // The ready patterns will do, unless `%extend` has to reach into one.
            match library::definitions(module) {
                Some(text) if is_extended(import, statements) => text.to_owned(),
                _ => return Ok(without_source(import)),
            }
        } else if let Some(text) = fetch_text(self.fetch, &path)? {
            text
        } else {
            self.missing.push(path);
            return Ok(without_source(import));
        };
        self.depth += 1;
        let loaded = self.load(&text, folder_of(&path));
        self.depth -= 1;
        // What a module ignores does not carry over.
        let Module { definitions, .. } = loaded.map_err(|error| error.within(&path))?;
        Ok(select(definitions, import))
    }
}

/// One import for each module, with all the names that are taken from it.
fn imports_by_module(statements: &[Statement]) -> Vec<Import> {
    let mut imports: Vec<Import> = Vec::new();
    for statement in statements {
        let Statement::Import(new) = statement else {
            continue;
        };
        match imports.iter_mut().find(|known| known.module == new.module) {
            Some(known) => known.names.extend_from_slice(&new.names),
            None => imports.push(new.clone()),
        }
    }
    imports
}

fn is_extended(import: &Import, statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Extend(new) => import.names.iter().any(|own| own.alias == new.name),
        _ => false,
    })
}

/// The definitions that an import names, and those that they use under names that cannot clash.
fn select(definitions: Vec<Definition>, import: &Import) -> Vec<Definition> {
    let prefix = import.module.trim_start_matches('.').replace('.', "__");
    let renamed = |name: &str| match import.names.iter().find(|own| own.name == name) {
        Some(own) => own.alias.clone(),
        None => format!("{prefix}__{name}"),
    };
    // `todo` and `remaining` go by the module's own names.
    let mut todo: Vec<String> = import.names.iter().map(|own| own.name.clone()).collect();
    let mut remaining: HashMap<String, Definition> = definitions
        .into_iter()
        .map(|definition| (definition.name.clone(), definition))
        .collect();
    let mut selected = Vec::new();
    while let Some(name) = todo.pop() {
        let Some(mut definition) = remaining.remove(&name) else {
            continue;
        };
        if let Some(body) = &mut definition.body {
            body.each_name(&mut |used| {
                let new_name = renamed(used);
                todo.push(std::mem::replace(used, new_name));
            });
        }
        for parameter in &mut definition.parameters {
            *parameter = renamed(parameter);
        }
        definition.name = renamed(&name);
        definition.source = Source::Implied;
        selected.push(definition);
    }
    selected
}

/// The definitions of an import whose module is not read: the terminals that come with Lark, and
/// after those a stand-in for each other name.
fn without_source(import: &Import) -> Vec<Definition> {
    let mut built_ins = Vec::new();
    let mut stand_ins = Vec::new();
    for ImportedName { name, alias } in &import.names {
        let written = format!("{}.{name}", import.module.trim_start_matches('.'));
        let define = |body| Definition::plain(alias.clone(), Source::Implied, Some(body));
        match library::terminal(&import.module, name) {
            Some(built_in) => {
                let literal = Literal::pattern(built_in.pattern, written);
                built_ins.push(define(Node::Literal(literal)));
            }
            None => stand_ins.push(define(Node::Name(written))),
        }
    }
    built_ins.extend(stand_ins);
    built_ins
}

/// The definitions of a file so far.
struct Definitions {
    all: Vec<Definition>,
    /// How many at the start of `all` came from imports.
    imported: usize,
    positions: HashMap<String, usize>,
}

impl Definitions {
    fn new(imported: Vec<Definition>) -> Self {
        let names = imported.iter().map(|definition| definition.name.clone());
        Self {
            positions: names.zip(0..).collect(),
            imported: imported.len(),
            all: imported,
        }
    }

    fn push(&mut self, new: Definition) {
        self.positions.insert(new.name.clone(), self.all.len());
        self.all.push(new);
    }

    fn define(&mut self, new: Definition) -> Result<()> {
        if self.positions.contains_key(&new.name) {
            let error = Error::syntax(format!("{} is defined twice", quote(&new.name)));
            return Err(placed(error, &new.source));
        }
        self.push(new);
        Ok(())
    }

    /// `%extend` puts its alternative before those that there are.
    fn extend(&mut self, new: Definition) {
        let Some(&position) = self.positions.get(&new.name) else {
            return self.push(new);
        };
        let known = &mut self.all[position];
        let mut choices = Vec::from_iter(new.body);
        match known.body.take() {
            Some(Node::Alt(old)) => choices.extend(old),
            Some(old) => choices.push(old),
            None => {}
        }
        known.body = Some(Node::Alt(choices));
        known.source = new.source;
    }

    /// `%override`.
    fn replace(&mut self, new: Definition) {
        let Some(&position) = self.positions.get(&new.name) else {
            return self.push(new);
        };
        let old = std::mem::replace(&mut self.all[position], new);
        if !is_terminal(&old.name) {
            return;
        }
        let Some(old_body) = old.body else {
            return;
        };
        // Lark joined the imported terminals when it read their module, so they keep the old body.
        for known in &mut self.all[..self.imported] {
            if known.source == Source::Implied
                && is_terminal(&known.name)
                && let Some(body) = &mut known.body
            {
                body.substitute(&old.name, &old_body);
            }
        }
    }
}
