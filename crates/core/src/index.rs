//! Typed indices.

/// Declares a `u32` that indexes vectors.
macro_rules! index_type {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        #[allow(dead_code, reason = "not every index needs both")]
        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// Adds `item` to `items`, and returns its index.
            pub fn push<T>(items: &mut Vec<T>, item: T) -> Self {
                items.push(item);
                Self(items.len() as u32 - 1)
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

pub(crate) use index_type;
