//! Checks that a node fits the semantics: that it has the children which its constructor declares.

use super::{Stored, SyntaxId, Tree};
use crate::signature::{ConstructorId, FieldType, Signature};

/// What a signature demands of trees, in small tables, since every node is held against it.
pub(super) struct Demands {
    /// By constructor: the type of its constructs, and the types of their children. One that a
    /// parser may not use has none.
    constructors: Vec<Option<(FieldType, Box<[FieldType]>)>>,
}

impl Demands {
    pub fn of(signature: &Signature) -> Self {
        let constructors = signature.constructors().take(Stored::LIST.into()).map(|(_, own)| {
            let sort = own.sort().filter(|_| own.is_source())?;
            Some((FieldType::Sort(sort), own.fields.iter().map(|field| field.1).collect()))
        });
        Demands { constructors: constructors.collect() }
    }

    #[inline]
    pub fn are_met(&self, tree: &Tree, id: ConstructorId, children: &[SyntaxId]) -> bool {
        let Some(Some((_, fields))) = self.constructors.get(id.index()) else { return false };
        fields.len() == children.len()
            && fields.iter().zip(children).all(|(&field, &child)| self.fits(tree, child, field))
    }

    /// Why the demands are not [met](Self::are_met).
    #[cold]
    pub fn explain(&self, tree: &Tree, id: ConstructorId, children: &[SyntaxId]) -> String {
        let constructor = tree.signature().constructor(id);
        let (name, fields) = (&constructor.name, &constructor.fields);
        let mut misfits =
            fields.iter().zip(children).filter(|own| !self.fits(tree, *own.1, own.0.1));
        if !constructor.is_source() {
            format!("only rules may build `{name}`")
        } else if fields.len() != children.len() {
            format!("`{name}` has {} children, not {}", fields.len(), children.len())
        } else if let Some(((field, expected), _)) = misfits.next() {
            let expected = tree.signature().describe(*expected);
            format!("the child `{field}` of `{name}` must be of type {expected}")
        } else {
            format!("`{name}` comes after the limit of {} constructors", Stored::LIST)
        }
    }

    #[inline(always)]
    fn fits(&self, tree: &Tree, node: SyntaxId, expected: FieldType) -> bool {
        let kind = tree.nodes[node.index()].0.kind;
        match expected {
            FieldType::Sort(_) => {
                matches!(self.constructors.get(usize::from(kind)), Some(Some(own)) if own.0 == expected)
            }
            FieldType::Name | FieldType::Label => kind == Stored::NAME,
            FieldType::Literal => kind == Stored::LITERAL,
            FieldType::List(sort) => self.is_list_of(tree, node, FieldType::Sort(sort)),
            FieldType::Names => self.is_list_of(tree, node, FieldType::Name),
            FieldType::Value => false,
        }
    }

    fn is_list_of(&self, tree: &Tree, node: SyntaxId, item: FieldType) -> bool {
        tree.nodes[node.index()].0.kind == Stored::LIST
            && tree.children(node).iter().all(|&own| self.fits(tree, own, item))
    }
}
