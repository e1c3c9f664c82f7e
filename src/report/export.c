/* PLACEHOLDER */
typedef int Placeholder;
