/** The lists of `map show`, in the order in which they are printed. */
export const LISTS = ["intersections", "groups", "lanes", "connections", "conflicts", "faults"] as const;

export type ListName = (typeof LISTS)[number];
