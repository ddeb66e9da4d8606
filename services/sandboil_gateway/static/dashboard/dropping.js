// Files and folders, dropped or chosen, as pairs of a path and a file.

import { byId } from "./dom.js";

async function filesUnder(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((x, y) => entry.file(x, y))]];
  const [reader, found] = [entry.createReader(), []];
  // A reader gives about a hundred entries at a time.
  const next = () => new Promise((x, y) => reader.readEntries(x, y));
  for (let some = await next(); some.length; some = await next()) {
    found.push(await Promise.all(some.map(filesUnder)));
  }
  return found.flat(2);
}

async function dropped(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const found = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesUnder(entry) : [[file.name, file]];
  });
  return (await Promise.all(found)).flat();
}

export function onFiles(receive) {
  const take = (files) => files.length && receive(files.sort(([a], [b]) => (a < b ? -1 : 1)));
  for (const id of ["files", "folder"]) {
    byId(`choose-${id}`).onclick = () => byId(id).click();
    byId(id).onchange = ({ target }) => {
      take([...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
      target.value = "";
    };
  }
  // The whole page takes a drop: one that missed the box would open the file instead.
  const over = (event, active) => {
    if (!event.dataTransfer.types.includes("Files")) return false;
    event.preventDefault();
    byId("drop").classList.toggle("over", active);
    return true;
  };
  document.ondragover = (event) => void over(event, true);
  document.ondragleave = (event) => void over(event, false);
  document.ondrop = async (event) => over(event, false) && take(await dropped(event.dataTransfer));
}
