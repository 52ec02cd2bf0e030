//! The traits that a [`Structure`] would derive, written out so that a deep one takes little of the thread's stack.

use crate::recurse;
use crate::structure::{Content, Structure};
use std::fmt;
use std::mem::take;

impl Drop for Structure {
    fn drop(&mut self) {
        if matches!(self.content, Content::Record { .. } | Content::List { .. }) || !self.is_plain()
        {
            recurse(|| {
                drop((
                    take(&mut self.content),
                    take(&mut self.elsewhere),
                    take(&mut self.disjunctions),
                ))
            });
        }
    }
}

impl Clone for Structure {
    fn clone(&self) -> Self {
        recurse(|| Structure {
            type_name: self.type_name.clone(),
            content: self.content.clone(),
            tag: self.tag,
            shared_with: self.shared_with.clone(),
            elsewhere: self.elsewhere.clone(),
            disjunctions: self.disjunctions.clone(),
            waiting: self.waiting.clone(),
        })
    }
}

impl PartialEq for Structure {
    fn eq(&self, other: &Self) -> bool {
        let Structure {
            type_name,
            content,
            tag,
            shared_with,
            elsewhere,
            disjunctions,
            waiting,
        } = self;
        (type_name, tag, shared_with, waiting)
            == (
                &other.type_name,
                &other.tag,
                &other.shared_with,
                &other.waiting,
            )
            && recurse(|| {
                (content, elsewhere, disjunctions)
                    == (&other.content, &other.elsewhere, &other.disjunctions)
            })
    }
}

impl Eq for Structure {}

/// The matrix on one line. The indentation of a derived `{:#?}` would nest as deep as the structure does.
impl fmt::Debug for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Structure({}: {self:#})", self.type_name)
    }
}
