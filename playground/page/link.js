// The program and the settings, as the fragment of the page's address. A fragment reaches no server.

/** The program in the address, or null. It also sets each control of `form` that the address names. */
export function readLink(form) {
  const link = new URLSearchParams(location.hash.slice(1));
  form.reset();
  for (const control of form.elements) {
    const value = link.get(control.name);
    if (value === null) continue;
    if (control.type === "checkbox") control.checked = true;
    else if (!control.options || [...control.options].some((it) => it.value === value)) control.value = value;
  }
  return link.get("program");
}

export function writeLink(form, program) {
  const settings = [...new FormData(form)].filter(([, value]) => value !== "");
  history.replaceState(null, "", `#${new URLSearchParams([...settings, ["program", program]])}`);
}
