name: harness
on: [push, pull_request]

jobs:
  suite:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci
      - run: npx --no harness run suite --reporter list --reporter github --reporter html
      - uses: actions/upload-artifact@v6
        if: failure()
        with:
          name: harness-report
          path: out
