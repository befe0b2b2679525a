// The header tool writes the reflection code here.
