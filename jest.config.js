module.exports = {
  roots: ['<rootDir>/packages', '<rootDir>/transforms'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', transform: { useDefineForClassFields: false } } }] },
};
