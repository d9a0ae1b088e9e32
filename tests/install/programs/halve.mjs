export default () => ({
  process: (channels) => channels.forEach((all) => all.forEach((x, i) => all[i] = x / 2)),
});
