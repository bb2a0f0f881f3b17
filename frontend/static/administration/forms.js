// Conveniences for the desk's forms. Each form works without them.
"use strict";

// A list of places gets buttons that choose all or none.
for (const picker of document.querySelectorAll("div.picker")) {
  for (const [textContent, checked] of [["All", true], ["None", false]]) {
    const onclick = () => {
      for (const box of picker.querySelectorAll("input")) box.checked = checked;
      picker.dispatchEvent(new Event("input", { bubbles: true }));
    };
    const button = Object.assign(document.createElement("button"), { type: "button", className: "small", textContent, onclick });
    picker.closest("fieldset").querySelector("legend").append(button);
  }
}

// A field is shown only while another has a value that needs it.
function showWhile(names, controller, needed) {
  const form = document.querySelector(`[name=${controller}]`)?.form;
  const update = () => {
    for (const name of names) {
      const field = form.elements[name]?.closest(".field");
      if (field) field.hidden = !needed(form.elements[controller].value);
    }
  };
  form?.addEventListener("change", update);
  if (form) update();
}

showWhile(["operator"], "role", (role) => role === "operator");
showWhile(["onward_departs", "onward_arrives", "onward_sector"], "onward_destination", Boolean);
showWhile(["cost"], "shape", (shape) => !["none", "table"].includes(shape));
showWhile(["free_percent"], "shape", (shape) => shape === "near-full");
showWhile(["entries"], "shape", (shape) => shape === "table");
