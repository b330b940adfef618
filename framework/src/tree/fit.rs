//! Checks that a node fits the semantics: that it has the children which its constructor declares.

use super::{Stored, SyntaxId, Tree};
use crate::signature::{ConstructorId, FieldType, Signature};

/// What a signature demands of trees, in small tables, since every node is held against it.
pub(super) struct Demands {
    /// By constructor: the class of its constructs.
    classes: Vec<Class>,
    /// By constructor: what each child must be. One that a parser may not use has none.
    fields: Vec<Option<Box<[Demand]>>>,
}

/// The index of a sort, or else the [kind](Stored::kind) of a node that is no construct.
type Class = u32;

#[derive(Clone, Copy)]
struct Demand {
    class: Class,
    /// Whether it is for a list of such nodes.
    is_list: bool,
}

const NO_NODE: Class = Class::MAX;

fn class_of_kind(kind: u16) -> Class {
    1 << 31 | Class::from(kind)
}

impl From<FieldType> for Demand {
    fn from(field: FieldType) -> Self {
        let class = match field {
            FieldType::Sort(sort) | FieldType::List(sort) => sort.index() as Class,
            FieldType::Name | FieldType::Names | FieldType::Label => class_of_kind(Stored::NAME),
            FieldType::Literal => class_of_kind(Stored::LITERAL),
            FieldType::Value => NO_NODE,
        };
        Demand { class, is_list: matches!(field, FieldType::List(_) | FieldType::Names) }
    }
}

impl Demands {
    pub fn of(signature: &Signature) -> Self {
        let constructors =
            signature.constructors().take(Stored::LIST.into()).map(|(_, constructor)| {
                let fields = || constructor.fields.iter().map(|field| field.1.into()).collect();
                (
                    constructor.sort().map_or(NO_NODE, |sort| sort.index() as Class),
                    constructor.is_source().then(fields),
                )
            });
        let (classes, fields) = constructors.unzip();
        Demands { classes, fields }
    }

    #[inline]
    pub fn are_met(&self, tree: &Tree, id: ConstructorId, children: &[SyntaxId]) -> bool {
        let Some(Some(fields)) = self.fields.get(id.index()) else { return false };
        fields.len() == children.len()
            && fields.iter().zip(children).all(|(&field, &child)| self.fits(tree, child, field))
    }

    /// Why the demands are not [met](Self::are_met).
    #[cold]
    pub fn explain(&self, tree: &Tree, id: ConstructorId, children: &[SyntaxId]) -> String {
        let constructor = tree.signature().constructor(id);
        let (name, fields) = (&constructor.name, &constructor.fields);
        let mut misfits =
            fields.iter().zip(children).filter(|pair| !self.fits(tree, *pair.1, pair.0.1.into()));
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
    fn fits(&self, tree: &Tree, node: SyntaxId, Demand { class, is_list }: Demand) -> bool {
        let class_of = |node: SyntaxId| {
            let kind = tree.nodes[node.index()].0.kind;
            self.classes.get(usize::from(kind)).copied().unwrap_or(class_of_kind(kind))
        };
        if !is_list {
            return class_of(node) == class;
        }
        class_of(node) == class_of_kind(Stored::LIST)
            && tree.children(node).iter().all(|&item| class_of(item) == class)
    }
}
