//! Enums whose variants have names on the command line.

/// Defines such an enum, with `ALL`, `name`, `Display` and a `FromStr` whose error lists the names.
/// The word after `as` is what that error calls a variant.
macro_rules! named {
    (
        $(#[$attribute:meta])*
        pub enum $type:ident as $what:literal { $($(#[$doc:meta])* $variant:ident = $name:literal,)+ }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$doc])* $variant),+ }

        impl $type {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name on the command line and in JSON.
            pub fn name(self) -> &'static str {
                [$($name),+][self as usize]
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                let found = Self::ALL.iter().find(|variant| variant.name().eq_ignore_ascii_case(text));
                let (text, names) = ($crate::error::brief(text), [$($name),+].join(", "));
                found.copied().ok_or_else(|| invalid!("unknown {} `{text}`; the choices are {names}", $what))
            }
        }
    };
}
