// Swaps the still chart for the live one, and ties it to the list.

if (jobCount > 0) {
  byId("live").hidden = byId("list").hidden = false;
  const chart = new Chart((job) => list.reveal(job));
  const showInChart = (place) => {
    chart.choose(place);
    chart.zoomTo(place);
    chart.canvas.focus();
  };
  const list = new List(showInChart, (found) => chart.update({ found }));
  byId("still").hidden = true;
}
