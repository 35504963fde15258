// Filters the ledger by paper and verdict, and keeps the choice in the address so it can be shared.
addEventListener("DOMContentLoaded", () => {
  const ledger = document.querySelector(".ep-ledger");
  if (!ledger) return;
  const form = ledger.querySelector("form");
  const menus = [...form.elements];
  const rows = [...ledger.querySelectorAll("tbody tr")];

  function filter() {
    const chosen = menus.filter((menu) => menu.value);
    for (const row of rows) row.hidden = chosen.some((menu) => row.dataset[menu.name] !== menu.value);
    const shown = rows.filter((row) => !row.hidden).length;
    ledger.querySelector("[role=status]").textContent = `${shown} of ${rows.length} claims`;
    return new URLSearchParams(chosen.map((menu) => [menu.name, menu.value]));
  }

  const asked = new URLSearchParams(location.search);
  for (const menu of menus) {
    menu.selectedIndex = Math.max(0, [...menu].findIndex((o) => o.value === asked.get(menu.name)));
  }
  filter();
  form.hidden = false;
  form.addEventListener("change", () => {
    const address = new URL(location);
    address.search = filter();
    history.replaceState(null, "", address);
  });
});
