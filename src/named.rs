//! Enums whose variants have names on the command line.

/// Gives an enum `ALL`, `name`, `Display` and a `FromStr` whose error lists the names.
macro_rules! named {
    ($type:ident, $what:literal, $($variant:ident = $name:literal),+) => {
        impl $type {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name on the command line and in JSON.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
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
                Self::ALL.iter().copied().find(|variant| variant.name().eq_ignore_ascii_case(text)).ok_or_else(|| {
                    let text = $crate::error::brief(text);
let names = [$($name),+].join(", ");
                    $crate::Error::invalid(format!("unknown {} `{text}`; the choices are {names}", $what))
                })
            }
        }
    };
}
